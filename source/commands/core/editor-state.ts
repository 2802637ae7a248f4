import { defineState, type StateOf } from '../../engine/base/subject-state.js';
import type { Editor } from './editor.js';

/** One for each editor, shared by its tabs: made on first use, and kept until the editor ends. */
export const editorState: <State>(create: (editor: Editor) => State) => StateOf<Editor, State> = defineState;
