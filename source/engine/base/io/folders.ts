import { userInfo } from 'node:os';
import { isAbsolute, join, dirname } from 'node:path';
import { HexinkError } from '../errors.js';
import { didYouMean } from '../text/did-you-mean.js';
import { quoted } from '../text/format.js';
import { pathVariable } from './environment.js';
import { existsSync, readdirSync, realpathSync, statSync } from './files.js';

const home = (): string => pathVariable('HOME') ?? pathVariable('USERPROFILE') ?? '/nonexistent';

function xdgFolder(variable: string, fallback: string): string {
  const given = pathVariable(variable);
  return join(given && isAbsolute(given) ? given : join(home(), fallback), 'hexink');
}

/** Settings, keymaps, themes and templates. It may not exist. */
export const configFolder = (): string => xdgFolder('XDG_CONFIG_HOME', '.config');

/** What can be worked out again. It may not exist, or not be writable. */
export const cacheFolder = (): string => xdgFolder('XDG_CACHE_HOME', '.cache');

/**
 * True if the folder, or its nearest existing parent, belongs to another user. Root's folders and shared ones
 * such as /tmp do not count.
 */
export function isUnderAnotherUser(folder: string): boolean {
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    const { uid, mode } = statSync(folder);
    return uid !== 0 && uid !== (process.geteuid?.() ?? uid) && (mode & 0o1002) !== 0o1002;
  } catch {
    // Nothing can be made there either.
    return false;
  }
}

/** Journals, recovery logs, bookmarks and what is remembered. It may not exist, or not be writable. */
export function stateFolder(): string {
  const folder = xdgFolder('XDG_STATE_HOME', '.local/state');
  // `sudo` and `su` can leave root with a user's HOME.
  if (process.geteuid?.() !== 0 || !isUnderAnotherUser(folder)) return folder;
  return join(userInfo().homedir, '.local/state/hexink');
}

/** No shell expands a path that is typed into a dialog or a script. */
export function expandHome(path: string): string {
  return path === '~' || path.startsWith('~/') ? home() + path.slice(1) : path;
}

/** A real path as a person would type it: from the working folder or the home folder, if it lies in one. */
export function shortenPath(path: string): string {
  const within = (folder: string): string | undefined => {
    try {
      const start = `${realpathSync(folder)}/`;
      return path.startsWith(start) ? path.slice(start.length) : undefined;
    } catch {
      return undefined;
    }
  };
  const [here, atHome] = [within('.'), within(home())];
  if (here !== undefined) return /^[-~]/.test(here) ? `./${here}` : here;
  return atHome === undefined ? path : `~/${atHome}`;
}

/** The file that a NAME|FILE argument means: a path, or `NAME.json` among the user's own of this kind. */
export function findConfigFile(kind: 'keymap' | 'theme', name: string, builtIn: readonly string[]): string {
  const folder = join(configFolder(), `${kind}s`);
  const own = existsSync(folder) ? readdirSync(folder).map((file) => file.replace(/\.json$/, '')) : [];
  if (own.includes(name)) return join(folder, `${name}.json`);
  if (/[/.]/.test(name) || existsSync(name)) return expandHome(name);
  throw new HexinkError(`unknown ${kind} ${quoted(name)}${didYouMean(name, [...builtIn, ...own])}`);
}
