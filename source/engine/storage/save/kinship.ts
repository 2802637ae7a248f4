// Whose journal is it? Names pass from one file or disk to another, and so do inode numbers.
import { readFirstFrame } from '../state-folder/frames.js';
import { keyOf, refile, type StateFile } from '../state-folder/state-files.js';
import type { Medium } from './medium.js';

/** `own`: act on whatever is found. `possible`: mend the medium if it is torn, and else leave the journal be. */
export type Kinship = 'own' | 'possible' | 'none';

interface Header {
  readonly uniqueId?: string;
  readonly version?: string;
  readonly fingerprint?: number;
  readonly oldSize: string;
}

const strangerKey = ({ uniqueId }: Medium): string => keyOf(`not ${uniqueId}`);

export const hasNameOf = (medium: Medium, { keys }: StateFile): boolean =>
  keys[0] === keyOf(medium.identity!);

export async function kinshipOf(medium: Medium, claim: StateFile): Promise<Kinship> {
  const header = readFirstFrame<Header>(claim.path);
  const areBothKnown = header?.uniqueId !== undefined && medium.uniqueId !== undefined;
  if (areBothKnown && header.uniqueId === medium.uniqueId) return 'own';
  if (claim.keys.includes(strangerKey(medium))) return 'none';
  if (hasNameOf(medium, claim)) return areBothKnown ? 'possible' : 'own';
  if (!medium.isDisk) return areBothKnown ? 'none' : 'own';
  // Only a disk has no version.
  const isOfDisk = header?.fingerprint !== undefined && header.version === undefined;
  return isOfDisk && header.oldSize === String(await medium.currentSize()) ? 'possible' : 'none';
}

/** Notes that the journal is another's, lest a later edit to this medium come to look like its tear. */
export function markAsStranger(medium: Medium, claim: StateFile): void {
  if (medium.uniqueId === undefined || readFirstFrame<Header>(claim.path)?.uniqueId === undefined) return;
  refile(claim, medium.isDisk ? [...claim.keys, strangerKey(medium)] : claim.keys.slice(1));
}
