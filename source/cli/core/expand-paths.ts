import type { FileSystemAdapter } from 'tinyglobby';
import { wrapError, HexinkError } from '../../engine/base/errors.js';
import {
  existsSync,
  statSync,
  folderEntries,
  absolutePath,
  realpathSync,
} from '../../engine/base/io/files.js';

export interface ExpandOptions {
  /** Enter folders, and try a wildcard in each. Links and special files met inside them are passed over, as by `grep -r`. */
  readonly recursive?: boolean;
  /** Hears of a wildcard that matches nothing, or a folder that cannot be read. The rest go on. */
  readonly onError: (error: HexinkError) => void;
}

const WILDCARD = /[*?[{]/;

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function* filesUnder(folder: string, onError: ExpandOptions['onError']): Generator<string> {
  let entries;
  try {
    entries = folderEntries(folder);
  } catch (error) {
    return onError(wrapError(`cannot read ${folder}`, error));
  }
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = `${folder.replace(/\/$/, '')}/${entry.name}`;
    if (entry.isDirectory()) yield* filesUnder(path, onError);
    else if (entry.isFile()) yield path;
  }
}

async function matchesOf(pattern: string, withFolders: boolean): Promise<string[]> {
  const { globSync } = await import('tinyglobby');
  const options = {
    expandDirectories: false,
    onlyFiles: !withFolders,
    absolute: pattern.startsWith('/'),
    cwd: absolutePath('.'),
    fs: { readdirSync: folderEntries, realpathSync, statSync } as unknown as FileSystemAdapter,
  };
  // Parentheses are common in names, and a shell gives them no meaning in a wildcard.
  return globSync(pattern.replace(/(?<!\\)[()|]/g, '\\$&'), options).sort();
}

/** The wildcard in the last part of a path, tried in every folder below the place where it stands. */
function inEveryFolder(pattern: string): string {
  const name = pattern.slice(pattern.lastIndexOf('/') + 1);
  return WILDCARD.test(name) ? `${pattern.slice(0, -name.length)}**/${name}` : pattern;
}

/** The files that FILE arguments name, in order. A word is a wildcard only if no file has that very name. */
export async function expandPaths(
  words: readonly string[],
  { recursive = false, onError }: ExpandOptions,
): Promise<string[]> {
  const paths: string[][] = [];
  for (const word of words) {
    const isWildcard = WILDCARD.test(word) && !/^\w+:\/\//.test(word) && !existsSync(word);
    const matches = isWildcard ? await matchesOf(recursive ? inEveryFolder(word) : word, recursive) : [word];
    if (matches.length === 0) onError(new HexinkError(`no file matches ${word}`));
    const files = matches.flatMap((path) =>
      recursive && path !== '-' && isFolder(path) ? [...filesUnder(path, onError)] : path,
    );
    paths.push([...new Set(files)]);
  }
  return paths.flat();
}
