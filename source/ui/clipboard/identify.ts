import type { Multiplexer } from '../../engine/clipboard/terminal-clipboard.js';
import type { Decoder } from '../core/input/decoder.js';
import type { Terminal } from '../core/terminal/terminal.js';

const PATIENCE_MS = 500;
/** Each gives its initial as its type. */
const BY_TYPE: Readonly<Record<number, Multiplexer>> = { 83: 'screen', 84: 'tmux' };

/**
 * Gives what asks the terminal which it is, once and only when that matters: an answer that came after the run
 * would be typed into the shell. One that is too late for the first call serves the later ones.
 */
export function identifier(terminal: Terminal, decoder: Decoder): () => Promise<Multiplexer | undefined> {
  let answer: Multiplexer | undefined;
  let asking: Promise<void> | undefined;
  return async () => {
    await (asking ??= new Promise((resolve) => {
      setTimeout(resolve, PATIENCE_MS).unref();
      decoder.identified.subscribe((type) => {
        answer = BY_TYPE[type] ?? 'none';
        resolve();
      });
      terminal.write('\x1b[>c');
    }));
    return answer;
  };
}
