// Light enough for every open and save to ask; the formats themselves load only when one is met.
import { formatOfName, isRecordFormat } from '../../convert/formats.js';
import type { Job } from '../../base/job.js';
import type { Rope } from '../../document/rope.js';
import type { OpenOptions, Store } from './store.js';

/** A store whose bytes are described by the text of another. */
export interface EncodedStore extends Store {
  /** False once it is saved as a binary, whose offsets are then the file's own. */
  readonly isDecoded: boolean;
  /** What a file of this name should hold. */
  encode(content: Rope, name: string, job: Job): Promise<Rope>;
  /** A store that saves the same addresses to another file. */
  onto(file: Store): Store;
}

export const isEncoded = (store: Store): store is EncodedStore => 'encode' in store;

/** True if `--format`, or else the extension, says that the file may be Intel HEX or S-records. */
export function mayHoldRecords(location: string, { format }: OpenOptions): boolean {
  return isRecordFormat(format ?? formatOfName(location));
}
