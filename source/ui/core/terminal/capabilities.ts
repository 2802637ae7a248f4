import { HexinkError } from '../../../engine/base/errors.js';
import { dialectOf, type Dialect } from '../../../engine/base/text/terminal-dialect.js';

/** 0 is no colour at all. */
export type ColorCount = 0 | 8 | 16 | 256 | 'millions';

export interface Capabilities {
  readonly colors: ColorCount;
  readonly utf8: boolean;
  readonly isLinuxConsole: boolean;
  readonly dialect: Dialect;
}

function colorCount({ TERM = '', COLORTERM = '' }: NodeJS.ProcessEnv): ColorCount {
  if (/^(dumb|vt\d|sun$)/.test(TERM)) return 0;
  if (/^(truecolor|24bit)$/i.test(COLORTERM) || /direct|kitty|ghostty|alacritty|foot|wezterm/.test(TERM)) {
    return 'millions';
  }
  if (TERM.includes('256')) return 256;
  if (/-(m|mono)$/.test(TERM)) return 0;
  return TERM === 'xterm-color' || dialectOf(TERM) === 'ansi' ? 8 : 16;
}

export function detectCapabilities(env: NodeJS.ProcessEnv, color: 'auto' | 'always' | 'never'): Capabilities {
  const wanted = color === 'always' || (color === 'auto' && !env.NO_COLOR);
  const locale = env.LC_ALL || env.LC_CTYPE || env.LANG || '';
  return {
    colors: wanted ? colorCount(env) || (color === 'always' ? 16 : 0) : 0,
    utf8: /utf-?8/i.test(locale) || process.platform === 'win32',
    isLinuxConsole: env.TERM?.startsWith('linux') ?? false,
    dialect: dialectOf(env.TERM),
  };
}

export function requireScreenTerminal({ TERM }: NodeJS.ProcessEnv): void {
  if (dialectOf(TERM) === 'none')
    throw new HexinkError(`TERM=${TERM} cannot show the editor; set TERM, or use hexink dump FILE`);
}
