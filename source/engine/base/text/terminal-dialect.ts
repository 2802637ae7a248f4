/**
 * The control sequences that a terminal has. Each dialect has all of those before it:
 * - `none`: nothing that a screen can be drawn with
 * - `ansi`: moving the cursor, erasing, bold, underline and inverse
 * - `vt100`: a scroll region, and a switch for wrapping
 * - `vt220`: hiding the cursor
 * - `xterm`: the rest, or else it ignores what it lacks
 */
export type Dialect = 'none' | 'ansi' | 'vt100' | 'vt220' | 'xterm';

/** By the value of TERM. */
export function dialectOf(term: string = ''): Dialect {
  if (/^(dumb|unknown|vt\d\d(?!\d))/.test(term)) return 'none';
  if (/^vt\d/.test(term)) return term.startsWith('vt1') ? 'vt100' : 'vt220';
  return /^((pc)?ansi|cons25|sun)($|[-.])/.test(term) ? 'ansi' : 'xterm';
}
