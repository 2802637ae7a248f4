import { failure } from '../errors.js';
import type { Job } from '../job.js';
import { beingSaved, claimsOn, isRunning } from './claim.js';
import type { Medium } from './medium.js';
import { thisOwner } from './owner.js';

export interface RepairOptions {
  /** Change nothing, and throw if the medium is torn. */
  readonly readOnly?: boolean;
  readonly warn?: (message: string) => void;
  readonly job?: Job;
}

/** Makes a medium whole after a save that was cut off. Call it on opening. True if it wrote to the medium. */
export async function repairInterruptedSave(medium: Medium, options: RepairOptions): Promise<boolean> {
  let hasWritten = false;
  for (const claim of medium.identity ? claimsOn(medium) : []) {
    if (isRunning(claim)) {
      if (claim.owner !== thisOwner()) options.warn?.(beingSaved(medium, claim));
      continue;
    }
    const { settle } = await import('./settle.js');
    try {
      if (await settle(medium, claim, options)) hasWritten = true;
    } catch (error) {
      throw failure(
        `a save of ${medium.name} was cut off, and it cannot be restored from ${claim.path}`,
        error,
      );
    }
  }
  return hasWritten;
}
