// The files in the state folder are named `KEY[-KEY].OWNER.SERIAL.KIND`. A key is a hash of the path or inode that
// the file is about, and the owner is the process that made it (owner.ts).
import { basename, dirname, join } from 'node:path';
import { bytesOfName } from '../../base/text/raw-bytes.js';
import { isPrivate, openOwnFile } from '../own-files.js';
import { readdirSync, renameSync, existsSync } from '../system-calls.js';
import { thisOwner } from './owner.js';

export type StateKind = 'journal' | 'rename' | 'log' | 'open' | 'unused';

export interface StateFile {
  readonly path: string;
  readonly keys: readonly string[];
  readonly owner: string;
  readonly kind: StateKind;
}

let serial = 0;

/** FNV-1a, 64 bits: a path or a URL as a short file name. */
export function fileKeyOf(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of bytesOfName(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16).padStart(16, '0');
}

function namesIn(folder: string): string[] {
  try {
    return isPrivate(folder) ? readdirSync(folder) : [];
  } catch {
    return [];
  }
}

export function stateFilesIn(folder: string): StateFile[] {
  return namesIn(folder).flatMap((name) => {
    const match =
      /^([\da-f-]+)\.([\da-f-]+)\.\d+\.(?:journal\.(?=unused))?(journal|rename|log|open|unused)$/.exec(name);
    if (!match) return [];
    const keys = match[1]!.split('-');
    return { path: join(folder, name), keys, owner: match[2]!, kind: match[3] as StateKind };
  });
}

/** The files in `folder` that have one of these keys, and have not been set aside. */
export function findStateFiles(folder: string, wanted: readonly string[]): StateFile[] {
  return stateFilesIn(folder).filter(
    ({ keys, kind }) => kind !== 'unused' && keys.some((key) => wanted.includes(key)),
  );
}

/** Renames a dead process's file to other keys, unless another process has taken it first. */
export function changeKeys({ path }: StateFile, keys: readonly string[]): void {
  try {
    renameSync(path, join(dirname(path), basename(path).replace(/^[^.]+/, keys.join('-'))));
  } catch {
    // It stays where the list of orphans finds it.
  }
}

function ownStateFile(folder: string, keys: readonly string[], kind: StateKind): StateFile {
  const owner = thisOwner();
  return { path: join(folder, `${keys.join('-')}.${owner}.${serial++}.${kind}`), keys, owner, kind };
}

/** Makes a file that only this user can read, and its folder, and opens it for reading and writing. */
export function createStateFile(
  folder: string,
  keys: readonly string[],
  kind: StateKind,
): StateFile & { readonly descriptor: number } {
  // Refuse a symbolic link: a file could be written through it, but `stateFilesIn` would not list it.
  if (existsSync(folder) && !isPrivate(folder)) throw new Error(`${folder} belongs to another user`);
  const file = ownStateFile(folder, keys, kind);
  return { ...file, descriptor: openOwnFile(file.path, 'wx+') };
}

/** Takes a dead owner's file over. Of two processes that try at once, one throws. */
export function takeOver(file: StateFile): StateFile {
  const adopted = ownStateFile(dirname(file.path), file.keys, file.kind);
  renameSync(file.path, adopted.path);
  return adopted;
}
