import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import type { Store } from './stores/store.js';

/** A store whose file is text that encodes its bytes: Intel HEX or S-records. */
export interface EncodedStore extends Store {
  /** False once it is saved as a binary, whose offsets are then the file's own. */
  readonly isDecoded: boolean;
  /** Encodes the content in the format that this file name asks for. */
  encode(content: Rope, name: string, job: Job): Promise<Rope>;
  /** A store that saves the same addresses to another file. */
  withFile(file: Store): Store;
}

export const isEncoded = (store: Store): store is EncodedStore => 'encode' in store;
