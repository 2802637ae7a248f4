import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';

/** The bytes are no sound stream of this kind. */
export class DamagedStream extends HexinkError {
  constructor(cause: string) {
    super(`the compressed data is damaged: ${cause}`);
  }
}

/** What a format keeps apart from the stream itself. */
export interface StreamSettings {
  /** As the codec defines them, such as the five bytes of LZMA's properties. */
  readonly properties?: Uint8Array;
  /** How many bytes the stream holds, for one that does not mark its own end. */
  readonly size?: number;
}

/** Is given the decoded bytes in order. They are valid only during the call. It may throw, which ends the work. */
export type Take = (bytes: Uint8Array) => void;

/** Reads one stream from the start of its input, and leaves what follows alone. Both calls give the stream's length. */
export interface Decoder {
  decode(input: Rope, take: Take, job: Job, settings?: StreamSettings): Promise<number>;
  /** The same in one call, for a short input. Undefined, with nothing taken, if the stream holds more than 4 MiB. */
  decodeAtOnce?(input: Uint8Array, take: Take, settings?: StreamSettings): number | undefined;
}
