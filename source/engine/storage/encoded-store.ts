import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import type { Store } from './stores/store.js';

/** A store whose bytes are described by the text of another. */
export interface EncodedStore extends Store {
  /** False once it is saved as a binary, whose offsets are then the file's own. */
  readonly isDecoded: boolean;
  /** What a file of this name should hold. */
  encode(content: Rope, name: string, job: Job): Promise<Rope>;
  /** A store that saves the same addresses to another file. */
  withFile(file: Store): Store;
}

export const isEncoded = (store: Store): store is EncodedStore => 'encode' in store;
