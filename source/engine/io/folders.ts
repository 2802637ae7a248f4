import { isAbsolute, join } from 'node:path';

const home = (): string => process.env.HOME || process.env.USERPROFILE || '/nonexistent';

function xdgFolder(variable: string, fallback: string): string {
  const given = process.env[variable];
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
