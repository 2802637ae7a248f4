// Decides whether a leftover journal belongs to a given file or disk. Neither a name nor an inode number proves it,
// since both are reused.
import { readFirstFrame } from '../state-folder/frames.js';
import { fileKeyOf, changeKeys, type StateFile } from '../state-folder/state-files.js';
import type { SaveTarget } from './save-target.js';

/** `own`: it is the target's journal. `possible`: it may be, so use it only if the target is half-written. */
export type JournalMatch = 'own' | 'possible' | 'none';

interface Header {
  readonly uniqueId?: string;
  readonly version?: string;
  readonly fingerprint?: number;
  readonly oldSize: string;
}

const unrelatedKey = ({ uniqueId }: SaveTarget): string => fileKeyOf(`not ${uniqueId}`);

export const hasNameOf = (target: SaveTarget, { keys }: StateFile): boolean =>
  keys[0] === fileKeyOf(target.identity!);

export async function matchJournal(target: SaveTarget, lockFile: StateFile): Promise<JournalMatch> {
  const header = readFirstFrame<Header>(lockFile.path);
  const areBothKnown = header?.uniqueId !== undefined && target.uniqueId !== undefined;
  if (areBothKnown && header.uniqueId === target.uniqueId) return 'own';
  if (lockFile.keys.includes(unrelatedKey(target))) return 'none';
  if (hasNameOf(target, lockFile)) return areBothKnown ? 'possible' : 'own';
  if (!target.isDisk) return areBothKnown ? 'none' : 'own';
  // A journal with a fingerprint but no version was written for a disk.
  const isOfDisk = header?.fingerprint !== undefined && header.version === undefined;
  return isOfDisk && header.oldSize === String(await target.currentSize()) ? 'possible' : 'none';
}

/** Records that the journal is not this target's, so that a later edit is not mistaken for its half-written save. */
export function markAsUnrelated(target: SaveTarget, lockFile: StateFile): void {
  if (target.uniqueId === undefined || readFirstFrame<Header>(lockFile.path)?.uniqueId === undefined) return;
  changeKeys(lockFile, target.isDisk ? [...lockFile.keys, unrelatedKey(target)] : lockFile.keys.slice(1));
}
