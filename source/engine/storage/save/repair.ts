import { wrapError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { isAlive, thisOwner } from '../state-folder/owner.js';
import type { StateFile } from '../state-folder/state-files.js';
import { allLockFiles, describeRunningSave, lockFilesOf, isRunning, type SaveTargetId } from './save-lock.js';
import type { SaveTarget } from './save-target.js';

export interface RepairOptions {
  /** Change nothing, and throw if the target is half-written. */
  readonly readOnly?: boolean;
  readonly warn?: (message: string) => void;
  readonly job?: Job;
}

function lockFilesToCheck(target: SaveTarget | SaveTargetId): StateFile[] {
  const own = lockFilesOf(target);
  if (!('isDisk' in target)) return own;
  const isStray = ({ kind, owner, path }: StateFile): boolean =>
    kind === 'journal' && !isAlive(owner) && !own.some((lockFile) => lockFile.path === path);
  return [...own, ...allLockFiles().filter(isStray)];
}

/**
 * Call on opening. Rolls back a save in place that was interrupted, and removes what an interrupted save by
 * rename left. True if the target may have changed.
 */
export async function repairInterruptedSave(
  target: SaveTarget | SaveTargetId,
  options: RepairOptions,
): Promise<boolean> {
  let mayHaveChanged = false;
  for (const lockFile of target.identity ? lockFilesToCheck(target) : []) {
    try {
      if (isRunning(lockFile)) {
        if (lockFile.owner !== thisOwner()) options.warn?.(describeRunningSave(target, lockFile));
      } else if (lockFile.kind === 'rename') {
        if (!options.readOnly)
          (await import('./replacement-file.js')).cleanUpInterruptedRename(target, lockFile, options.warn);
      } else if ('write' in target) {
        if (await (await import('./repair-from-journal.js')).repairFromJournal(target, lockFile, options))
          mayHaveChanged = true;
      }
    } catch (error) {
      throw wrapError(
        `a save of ${target.name} was interrupted, and cannot be undone from ${lockFile.path}`,
        error,
      );
    }
  }
  return mayHaveChanged;
}
