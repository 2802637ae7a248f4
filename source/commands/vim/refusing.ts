import { HexinkError } from '../../engine/base/errors.js';
import type { Editor } from '../core/editor.js';
import { vimOf } from './state.js';

/** For where vim would start typing and hexink cannot: the text that follows must not run as commands. */
export function refuseTyping(editor: Editor, reason: string): never {
  if (editor.frontend.screen) vimOf(editor).refusedTyping = reason;
  throw new HexinkError(reason);
}
