// What is remembered is the merge of all the files in one folder. A writer adds a file that holds what it read and
// what it has to add, and only then removes those that it read. So writers need no lock and lose nothing, and there
// is usually one file.
import { join } from 'node:path';
import { errorCode } from '../base/errors.js';
import * as fs from '../base/io/files.js';
import { stateFolder } from '../base/io/folders.js';
import { randomToken } from '../base/random-token.js';
import { isPrivate, removeOwnFile, renameOwnFile, replaceOwnFile } from '../storage/own-files.js';
import { isAlive, thisOwner } from '../storage/state-folder/owner.js';
import { removeQuietly } from '../storage/sync-and-cleanup.js';
import { LIMITS, mergeEntries, type Entry } from './entries.js';
import { formatEntries, parseEntries } from './stored-entries.js';

const DAMAGED = 'damaged';
/** A file that goes while the folder is being read has been merged into a new one, so reading starts again. */
const ATTEMPTS = 5;

export const memoryFolder = (): string => join(stateFolder(), 'remembered');

function namesIn(folder: string): string[] {
  try {
    return isPrivate(fs.realpathSync(folder)) ? fs.readdirSync(folder) : [];
  } catch {
    return [];
  }
}

/** No file of this version is longer than what this reads. */
function readStart(path: string): Uint8Array {
  const descriptor = fs.openForReading(path, fs.constants.O_NONBLOCK);
  try {
    const bytes = Buffer.allocUnsafe(Math.min(fs.fstatSync(descriptor).size, 4 * LIMITS.bytes));
    return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, 0));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** By path, the files that can be read. A damaged one is set aside, and one from a newer hexink passed over. */
function readFiles(warn?: (message: string) => void): Map<string, Entry[]> {
  const folder = memoryFolder();
  const files = new Map<string, Entry[]>();
  for (let attempt = 0, hasMissed = true; hasMissed && attempt < ATTEMPTS; attempt++) {
    hasMissed = false;
    for (const name of namesIn(folder)) {
      const path = join(folder, name);
      if (!name.endsWith('.json') || files.has(path)) continue;
      try {
        const entries = parseEntries(readStart(path));
        if (typeof entries !== 'string') files.set(path, entries);
        if (entries !== 'damaged') continue;
        renameOwnFile(path, join(folder, DAMAGED));
        warn?.(`The remembered places and histories were damaged, and are now in ${join(folder, DAMAGED)}`);
      } catch (error) {
        hasMissed ||= errorCode(error) === 'ENOENT';
      }
    }
  }
  return files;
}

/** The files that writers were killed in the middle of. */
function unfinishedFiles(): string[] {
  return namesIn(memoryFolder()).flatMap((name) => {
    const owner = /^([\da-f-]+)\.\w+\.json\.\w+$/.exec(name)?.[1];
    return owner && !isAlive(owner) ? join(memoryFolder(), name) : [];
  });
}

/** Oldest first. What cannot be read counts as empty. */
export function readEntries(warn?: (message: string) => void): Entry[] {
  return mergeEntries([...readFiles(warn).values()].flat());
}

/** Throws if the folder cannot be written, and then changes nothing. */
export function addEntries(added: readonly Entry[]): void {
  if (mergeEntries(added).length === 0) return;
  const files = readFiles();
  const entries = mergeEntries([...[...files.values()].flat(), ...added]);
  replaceOwnFile(join(memoryFolder(), `${thisOwner()}.${randomToken()}.json`), formatEntries(entries));
  for (const path of [...files.keys(), ...unfinishedFiles()]) removeQuietly(path);
}

/** Removes all but the files of a newer hexink. */
export function removeEntries(): void {
  for (const path of [...readFiles().keys(), ...unfinishedFiles(), join(memoryFolder(), DAMAGED)])
    removeOwnFile(path);
}
