// OSC 52 asks the terminal itself to set the clipboard, so a copy reaches the machine that one sits at.

/** In bytes of UTF-8. The sequence then stays within the 100,000 bytes that most terminals accept. */
export const TERMINAL_CLIPBOARD_LIMIT = 74_994;

/** GNU screen passes on control strings only if they are short. */
const SCREEN_STRING_LIMIT = 250;

type Environment = Readonly<Record<string, string | undefined>>;

/** What to send so that `text` gets through whichever multiplexer stands in the way. */
export function clipboardSequence(text: string, { TMUX, STY, TERM = '' }: Environment): string {
  const plain = `\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`;
  // tmux heeds the plain form under `set-clipboard on`, and the wrapped one under `allow-passthrough on`.
  if (TMUX || TERM.startsWith('tmux')) return `${plain}\x1bPtmux;\x1b${plain}\x1b\\`;
  if (!STY && !TERM.startsWith('screen')) return plain;
  const wrapped = plain.replace(new RegExp(`.{1,${SCREEN_STRING_LIMIT}}`, 'g'), '\x1bP$&\x1b\\');
  // Beyond an SSH hop, an older tmux calls itself screen too.
  return STY || plain.length > SCREEN_STRING_LIMIT ? wrapped : plain + wrapped;
}

/** With its default settings tmux heeds neither sequence, but it sends its own for a buffer that it is given. */
export async function offerToTmux(text: string, { TMUX }: Environment): Promise<void> {
  if (!TMUX) return;
  const { execFile } = await import('node:child_process');
  // An old or absent tmux fails here, and then the sequences are all there is.
  const { stdin } = execFile('tmux', ['load-buffer', '-w', '-'], { timeout: 2000 }, () => undefined);
  stdin?.on('error', () => undefined).end(text);
}
