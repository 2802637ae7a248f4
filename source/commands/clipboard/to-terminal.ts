import { dialectOf } from '../../engine/base/text/terminal-dialect.js';
import {
  clipboardSequence,
  mayLeaveText,
  multiplexerOf,
  offerToTmux,
} from '../../engine/clipboard/terminal-clipboard.js';
import type { Editor } from '../core/editor.js';
import { terminalLink } from './state.js';

/** Why nothing can be sent to the terminal's clipboard, if that is so. */
export function noClipboardReason(): string | undefined {
  const { TERM } = process.env;
  return dialectOf(TERM) === 'xterm' ? undefined : `TERM=${TERM} has no clipboard`;
}

/** Sends text to the clipboard of the machine that one sits at, and tells the person `done` or why not. */
export async function sendToTerminal(editor: Editor, text: string, done: string): Promise<void> {
  const screen = editor.frontend.screen!;
  const reason = noClipboardReason();
  if (reason) return editor.notify(`${done} within hexink only: ${reason}`, 'warning');
  let multiplexer = multiplexerOf(process.env);
  if (multiplexer === 'either') multiplexer = (await terminalLink(editor).identify?.()) ?? multiplexer;
  screen.send(clipboardSequence(text, process.env, multiplexer));
  if (mayLeaveText(text, multiplexer)) screen.redraw();
  editor.notify(done);
  await offerToTmux(text, process.env);
}
