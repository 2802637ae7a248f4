// OSC 52 asks the terminal itself to set the clipboard, so a copy reaches the machine that one sits at.

/** In bytes of UTF-8. The sequence then stays within the 100,000 bytes that most terminals accept. */
export const TERMINAL_CLIPBOARD_LIMIT = 74_994;

/** GNU screen passes on control strings only if they are short. */
const SCREEN_STRING_LIMIT = 250;

type Environment = Readonly<Record<string, string | undefined>>;

/** What stands between hexink and the terminal. `either` is tmux or GNU screen. */
export type Multiplexer = 'none' | 'tmux' | 'screen' | 'either';

export function multiplexerOf({ TMUX, STY, TERM = '' }: Environment): Multiplexer {
  if (TERM.startsWith('tmux') || (TMUX && !STY)) return 'tmux';
  if (STY && !TMUX) return 'screen';
  // SSH passes on only TERM, in which tmux often calls itself screen. Or one runs inside the other.
  return STY || TERM.startsWith('screen') ? 'either' : 'none';
}

function plainSequence(text: string): string {
  return `\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`;
}

/** What to send so that `text` gets through whichever multiplexer stands in the way. */
export function clipboardSequence(
  text: string,
  env: Environment,
  multiplexer: Multiplexer = multiplexerOf(env),
): string {
  const plain = plainSequence(text);
  if (multiplexer === 'none') return plain;
  // tmux heeds the plain form under `set-clipboard on`, and the wrapped one under `allow-passthrough on`.
  if (multiplexer === 'tmux') return `${plain}\x1bPtmux;\x1b${plain}\x1b\\`;
  const pieces = plain.replace(new RegExp(`.{1,${SCREEN_STRING_LIMIT}}`, 'g'), '\x1bP$&\x1b\\');
  // tmux takes the first piece for a whole copy, so its own form comes last.
  return multiplexer === 'screen' ? pieces : pieces + plain;
}

/** True if the screen has to be drawn again: GNU screen prints the end of a plain sequence that is too long. */
export function mayLeaveText(text: string, multiplexer: Multiplexer): boolean {
  return multiplexer === 'either' && plainSequence(text).length > SCREEN_STRING_LIMIT;
}

/** With its default settings tmux heeds neither sequence, but it sends its own for a buffer that it is given. */
export async function offerToTmux(text: string, { TMUX }: Environment): Promise<void> {
  if (!TMUX) return;
  const { execFile } = await import('node:child_process');
  // An old or absent tmux fails here, and then the sequences are all there is.
  const { stdin } = execFile('tmux', ['load-buffer', '-w', '-'], { timeout: 2000 }, () => undefined);
  stdin?.on('error', () => undefined).end(text);
}
