// A save's lock file is its journal, or for a save by rename a small mark. It lives in the state folder.
import { join } from 'node:path';
import { HexinkError } from '../../base/errors.js';
import { pathVariable } from '../../base/io/environment.js';
import { stateFolder } from '../../base/io/folders.js';
import { isDiskFull } from '../file-status.js';
import { removeLogsOf } from '../state-folder/log-files.js';
import { isAlive, processOf, thisOwner } from '../state-folder/owner.js';
import {
  createStateFile,
  findStateFiles,
  fileKeyOf,
  stateFilesIn,
  type StateFile,
} from '../state-folder/state-files.js';
import { removeQuietly } from '../sync-and-cleanup.js';
import { closeSync } from '../system-calls.js';
import type { SaveTarget } from './save-target.js';

export type SaveTargetId = Pick<SaveTarget, 'name' | 'identity' | 'inode'>;

/** The folders for lock files. The second is used if the first cannot be written. */
function folders(): [string, string] {
  const temporary = pathVariable('TMPDIR') ?? '/var/tmp';
  return [join(stateFolder(), 'journals'), join(temporary, `hexink-${process.geteuid?.() ?? 0}`)];
}

function keysOf({ name, identity, inode }: SaveTargetId): string[] {
  return [identity ?? name, ...(inode ? [inode] : [])].map(fileKeyOf);
}

const held = new Set<string>();
const abandoned = new Set<string>();

/** The journals and rename marks of a target's saves, running or cut off. */
export function lockFilesOf(target: SaveTargetId): StateFile[] {
  const keys = keysOf(target);
  return folders().flatMap((folder) => findStateFiles(folder, keys));
}

/** The lock files of every target, and the journals that were set aside. */
export function allLockFiles(): StateFile[] {
  return folders().flatMap(stateFilesIn);
}

export function isRunning({ path, owner }: StateFile): boolean {
  return owner === thisOwner() ? held.has(path) : isAlive(owner);
}

export function hasFailedHere({ path }: StateFile): boolean {
  return abandoned.has(path);
}

export function describeRunningSave({ name }: SaveTargetId, { owner }: StateFile): string {
  return `another hexink (process ${processOf(owner)}) is saving ${name}`;
}

/** Keeps other saves of the same target away. After a crash, its file tells the next run what to repair. */
export class SaveLock {
  readonly path: string;
  readonly descriptor: number;

  constructor(
    private readonly target: SaveTargetId,
    kind: 'journal' | 'rename',
  ) {
    const [usual, spare] = folders();
    try {
      ({ path: this.path, descriptor: this.descriptor } = createStateFile(usual, keysOf(target), kind));
    } catch (error) {
      if (isDiskFull(error)) throw error;
      ({ path: this.path, descriptor: this.descriptor } = createStateFile(spare, keysOf(target), kind));
    }
    held.add(this.path);
    // Check only after creating our own file: then of two saves that start together, at least one sees the other.
    const otherSave = lockFilesOf(target).find(
      (lockFile) => lockFile.path !== this.path && isRunning(lockFile),
    );
    if (!otherSave) return;
    this.release();
    closeSync(this.descriptor);
    throw new HexinkError(`${describeRunningSave(target, otherSave)}; try again when it is done`);
  }

  /**
   * Call once the save is on the disk. The recovery log is removed first, or a crash would leave one that no
   * longer fits the file.
   */
  releaseAfterSave(): void {
    if (this.target.identity) removeLogsOf(this.target.identity, thisOwner());
    this.release();
  }

  release(): void {
    removeQuietly(this.path);
    held.delete(this.path);
  }

  /** Gives up the lock but keeps its file, so that the next open or save repairs the target. */
  abandon(): void {
    abandoned.add(this.path);
    held.delete(this.path);
  }
}
