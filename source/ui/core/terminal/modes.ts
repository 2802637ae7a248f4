export const MOUSE_ON = '\x1b[?1000h\x1b[?1002h\x1b[?1006h';
export const MOUSE_OFF = '\x1b[?1006l\x1b[?1002l\x1b[?1000l';
export const PASTE_ON = '\x1b[?2004h';
export const PASTE_OFF = '\x1b[?2004l';

// Keys told apart in xterm's and kitty's ways; no wrapping; no reordering of right-to-left text.
export const ENTER = `\x1b[?1049h${PASTE_ON}\x1b[>4;1m\x1b[>1u\x1b[?7l\x1b[8l`;
// The clearing is for terminals that have no second screen.
export const LEAVE = `${MOUSE_OFF}${PASTE_OFF}\x1b[<u\x1b[>4m\x1b[?7h\x1b[8h\x1b[m\x1b[H\x1b[J\x1b[?25h\x1b[?1049l`;
