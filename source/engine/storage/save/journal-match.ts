// Whose journal is it? Names pass from one file or disk to another, and so do inode numbers.
import { readFirstFrame } from '../state-folder/frames.js';
import { fileKeyOf, changeKeys, type StateFile } from '../state-folder/state-files.js';
import type { SaveTarget } from './save-target.js';

/** `own`: act on whatever is found. `possible`: mend the medium if it is torn, and else leave the journal be. */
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
  // Only a disk has no version.
  const isOfDisk = header?.fingerprint !== undefined && header.version === undefined;
  return isOfDisk && header.oldSize === String(await target.currentSize()) ? 'possible' : 'none';
}

/** Notes that the journal is another's, lest a later edit to this medium come to look like its tear. */
export function markAsUnrelated(target: SaveTarget, lockFile: StateFile): void {
  if (target.uniqueId === undefined || readFirstFrame<Header>(lockFile.path)?.uniqueId === undefined) return;
  changeKeys(lockFile, target.isDisk ? [...lockFile.keys, unrelatedKey(target)] : lockFile.keys.slice(1));
}
