import { HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { Repeat } from '../../document/pieces/repeat.js';
import { Rope } from '../../document/rope.js';

export interface PackOptions {
  /** The stream to be replaced, whose parameters are kept. */
  readonly original: Rope;
  /** The room that there is, if the result may not grow. */
  readonly wanted?: bigint;
}

/** Writes one kind of stream. */
export interface Encoder {
  /** At least one stream that holds the content. Later ones take longer to make, and may be shorter. */
  attempts(content: Rope, options: PackOptions, job: Job): AsyncIterable<Rope>;
  /** One of those streams, made longer by `gap` bytes. Undefined if the format has no way to do that. */
  pad?(stream: Rope, gap: bigint, job: Job): Promise<Rope | undefined>;
}

export class CannotReproduce extends HexinkError {
  constructor(format: string, cause: string) {
    super(`cannot write this ${format} stream as it was: ${cause}`);
  }
}

export async function headOf(stream: Rope, count: number): Promise<Buffer> {
  return Buffer.from(await stream.bytes(0n, BigInt(count)));
}

/** It costs no memory, however long it is. */
export function repeated(pattern: readonly number[], times: bigint): Rope {
  return Rope.over(new Repeat(Uint8Array.from(pattern)), 0n, times * BigInt(pattern.length));
}

/** The low bytes of a number. */
export function littleEndian(value: bigint, size: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));
}
