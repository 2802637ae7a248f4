import { editorState } from '../core/editor-state.js';
import type { Memory } from './memory.js';

/** Only the editor on a terminal of its own has a memory: batch mode and the library never start one. */
export const remembering = editorState<{ memory?: Memory }>(() => ({}));
