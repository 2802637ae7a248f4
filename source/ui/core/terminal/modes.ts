import type { Dialect } from '../../../engine/base/text/terminal-dialect.js';

export const MOUSE_ON = '\x1b[?1000h\x1b[?1002h\x1b[?1006h';
export const MOUSE_OFF = '\x1b[?1006l\x1b[?1002l\x1b[?1000l';
export const PASTE_ON = '\x1b[?2004h';
export const PASTE_OFF = '\x1b[?2004l';

// Alt sends ESC, where a stock xterm would send another character. How the mode stood is asked, since some
// emulators take xterm's sequence for restoring it as one that sets the margins.
export const [ASK_ALT_MODE, ALT_MODE_ON, ALT_MODE_OFF] = ['\x1b[?1036$p', '\x1b[?1036h', '\x1b[?1036l'];

// Keys told apart in xterm's way, and in kitty's with their places on the keyboard.
const KEYS_ON = '\x1b[>4;1m\x1b[>5u';
const KEYS_OFF = '\x1b[<u\x1b[>4m';
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];
const [REORDERING_OFF, REORDERING_ON] = ['\x1b[8l', '\x1b[8h'];
export const [CURSOR_OFF, CURSOR_ON] = ['\x1b[?25l', '\x1b[?25h'];
export const CLEAR = '\x1b[m\x1b[H\x1b[J';

/** What takes the terminal, and what gives it back. The clearing is for those that have no second screen. */
export const MODES: Readonly<Record<Dialect, { readonly enter: string; readonly leave: string }>> = {
  none: { enter: '', leave: '' },
  ansi: { enter: '', leave: CLEAR },
  vt100: { enter: WRAP_OFF, leave: WRAP_ON + CLEAR },
  vt220: { enter: WRAP_OFF, leave: WRAP_ON + CLEAR + CURSOR_ON },
  xterm: {
    enter: `\x1b[?1049h${PASTE_ON}${KEYS_ON}${WRAP_OFF}${REORDERING_OFF}`,
    leave: `${MOUSE_OFF}${PASTE_OFF}${KEYS_OFF}${WRAP_ON}${REORDERING_ON}${CLEAR}${CURSOR_ON}\x1b[?1049l`,
  },
};
