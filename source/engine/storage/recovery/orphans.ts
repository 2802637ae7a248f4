// Lists and removes the logs, journals and rename marks that crashed or killed runs left in the state folder.
import { basename } from 'node:path';
import { HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { Journal } from '../save/journal.js';
import { cleanUpInterruptedRename } from '../save/replacement-file.js';
import { allLockFiles } from '../save/save-lock.js';
import { readFirstFrame } from '../state-folder/frames.js';
import { allPendingLogs } from '../state-folder/log-files.js';
import { isAlive } from '../state-folder/owner.js';
import { fileKeyOf, type StateFile } from '../state-folder/state-files.js';
import { removeQuietly } from '../sync-and-cleanup.js';
import { closeSync, existsSync, openSync, statSync } from '../system-calls.js';

export interface Orphan {
  /** Short enough to type, and the same in the next run. */
  readonly id: string;
  readonly file: StateFile;
  /** What was being edited or saved; undefined if that cannot be read. */
  readonly target: string | undefined;
  readonly isTargetMissing: boolean;
  readonly written: Date;
  readonly size: number;
}

function orphanOf(file: StateFile): Orphan[] {
  const status = statSync(file.path, { throwIfNoEntry: false });
  if (!status) return [];
  const header = readFirstFrame<{ identity?: string; path?: string }>(file.path);
  const target = header?.identity ?? header?.path;
  const isTargetMissing = target?.startsWith('/') === true && !existsSync(target);
  const id = fileKeyOf(basename(file.path)).slice(-8);
  return [{ id, file, target, isTargetMissing, written: status.mtime, size: status.size }];
}

/** The oldest first. Files of running processes are left out. */
export function findOrphans(): Orphan[] {
  return [...allPendingLogs(), ...allLockFiles().filter(({ owner }) => !isAlive(owner))]
    .flatMap(orphanOf)
    .sort((one, other) => one.written.getTime() - other.written.getTime());
}

/** True for a journal that was completely written: its save may have begun, and left the file half-written. */
export async function mayStillRepair({ file }: Orphan, job: Job): Promise<boolean> {
  if (file.kind !== 'journal') return false;
  const descriptor = openSync(file.path, 'r');
  try {
    return (await Journal.read(descriptor, job)) !== 'unsealed';
  } finally {
    closeSync(descriptor);
  }
}

export function dropOrphan({ file, target = '' }: Orphan): void {
  if (file.kind === 'rename') cleanUpInterruptedRename({ name: target }, file);
  else removeQuietly(file.path);
  if (existsSync(file.path)) throw new HexinkError(`cannot remove ${file.path}`);
}
