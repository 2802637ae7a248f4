import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';

/** The bytes are no sound stream of this kind. */
export class DamagedStream extends HexinkError {
  /** How far the input had been read when the fault showed. For a stream that is cut short, that is all of it. */
  readonly offset: bigint;

  constructor(cause: string, offset: bigint | number) {
    super(`the compressed data is damaged: ${cause}`);
    this.offset = BigInt(offset);
  }
}

/** What a format keeps apart from the stream itself. */
export interface StreamSettings {
  /** As the codec defines them, such as the five bytes of LZMA's properties. */
  readonly properties?: Uint8Array;
  /** How many bytes the stream holds, for one that does not mark its own end. */
  readonly size?: number;
}

export interface DecodingOptions extends StreamSettings {
  /** Where the stream starts in the input. Its end and its damage are still counted from the input's start. */
  readonly start?: number;
  /** For a caller with no use for a damaged stream: the last bytes before damage may be missing, and its offset too low. */
  readonly failsFast?: boolean;
}

/** Is given the decoded bytes in order. They are valid only during the call. It may throw, which ends the work. */
export type Take = (bytes: Uint8Array) => void;

/** Reads one stream from the start of its input, and leaves what follows alone. Both calls give where it ends. */
export interface Decoder {
  decode(input: Rope, take: Take, job: Job, options?: DecodingOptions): Promise<number>;
  /** The same in one call, for a short input. Undefined, with nothing taken, if the stream holds more than 4 MiB. */
  decodeAtOnce?(input: Uint8Array, take: Take, settings?: StreamSettings): number | undefined;
}
