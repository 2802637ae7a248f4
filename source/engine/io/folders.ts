import { isAbsolute, join } from 'node:path';
import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';
import { didYouMean } from '../text/nearest.js';
import { pathVariable } from './environment.js';
import { existsSync, readdirSync } from './files.js';

const home = (): string => pathVariable('HOME') ?? pathVariable('USERPROFILE') ?? '/nonexistent';

function xdgFolder(variable: string, fallback: string): string {
  const given = pathVariable(variable);
  return join(given && isAbsolute(given) ? given : join(home(), fallback), 'hexink');
}

/** Settings, keymaps, themes and templates. It may not exist. */
export const configFolder = (): string => xdgFolder('XDG_CONFIG_HOME', '.config');

/** What hexink remembers for itself. It may not exist, or not be writable. */
export const stateFolder = (): string => xdgFolder('XDG_STATE_HOME', '.local/state');

/** No shell expands a path that is typed into a dialog or a script. */
export function expandHome(path: string): string {
  return path === '~' || path.startsWith('~/') ? home() + path.slice(1) : path;
}

/** The file that a NAME|FILE argument means: a path, or `NAME.json` among the user's own of this kind. */
export function findConfigFile(kind: 'keymap' | 'theme', name: string, builtIn: readonly string[]): string {
  const folder = join(configFolder(), `${kind}s`);
  const own = existsSync(folder) ? readdirSync(folder).map((file) => file.replace(/\.json$/, '')) : [];
  if (own.includes(name)) return join(folder, `${name}.json`);
  if (/[/.]/.test(name) || existsSync(name)) return expandHome(name);
  throw new HexinkError(`unknown ${kind} ${quoted(name)}${didYouMean(name, [...builtIn, ...own])}`);
}
