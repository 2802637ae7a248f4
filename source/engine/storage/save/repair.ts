import { failure } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { isAlive, thisOwner } from '../state-folder/owner.js';
import type { StateFile } from '../state-folder/state-files.js';
import { allClaims, beingSaved, claimsOn, isRunning, type Target } from './claim.js';
import type { Medium } from './medium.js';

export interface RepairOptions {
  /** Change nothing, and throw if the medium is torn. */
  readonly readOnly?: boolean;
  readonly warn?: (message: string) => void;
  readonly job?: Job;
}

function claimsToCheck(target: Medium | Target): StateFile[] {
  const own = claimsOn(target);
  if (!('isDisk' in target)) return own;
  const isStray = ({ kind, owner, path }: StateFile): boolean =>
    kind === 'journal' && !isAlive(owner) && !own.some((claim) => claim.path === path);
  return [...own, ...allClaims().filter(isStray)];
}

/**
 * Makes a medium whole after a save that was cut off, or tidies up after one that was to create a file. Call
 * it on opening. True if the medium may have changed.
 */
export async function repairInterruptedSave(
  target: Medium | Target,
  options: RepairOptions,
): Promise<boolean> {
  let mayHaveChanged = false;
  for (const claim of target.identity ? claimsToCheck(target) : []) {
    try {
      if (isRunning(claim)) {
        if (claim.owner !== thisOwner()) options.warn?.(beingSaved(target, claim));
      } else if (claim.kind === 'rename') {
        if (!options.readOnly) (await import('./sibling.js')).clearMark(target, claim, options.warn);
      } else if ('write' in target) {
        if (await (await import('./settle.js')).settle(target, claim, options)) mayHaveChanged = true;
      }
    } catch (error) {
      throw failure(
        `a save of ${target.name} was interrupted, and cannot be undone from ${claim.path}`,
        error,
      );
    }
  }
  return mayHaveChanged;
}
