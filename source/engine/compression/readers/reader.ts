// The files of this folder are bundled apart from the program, so from outside it they import no class: only types, kernels and small helpers.
import type { Algorithm } from '../../checksums/algorithms.js';
import type { Checksum } from '../../checksums/checksum.js';
import type { StreamSettings, Take } from '../decoder.js';
import type { Input } from './input.js';

/** Work that yields how many bytes it wants in its input, or `PAUSE` only to let other work in. */
export type Steps<Result = void> = Generator<number, Result, void>;

export const PAUSE = 0;

export interface Stream {
  readonly input: Input;
  readonly take: Take;
  readonly settings: StreamSettings;

  readonly checksum: (algorithm: Algorithm) => Checksum;
}

/** Decodes one kind of stream, and leaves the input just after it. */
export interface Reader {
  read(stream: Stream): Steps;
}

/** The stream breaks the rules of its format. */
export class Damage extends Error {}

export class CutShort extends Damage {}

/** The stream may be sound, but needs what is not to be had. */
export class Refusal extends Error {}

export const cutShort = (): Damage => new CutShort('unexpected end of file');

/** Exact up to 2^53. */
export const littleEndian = (bytes: Uint8Array): number =>
  bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The low 32 bits of the result. */
export function lowWord(checksum: Checksum): number {
  const digest = checksum.digest();
  return digest.readUInt32BE(digest.length - 4);
}

/** Passes bytes on, and keeps their count and their checksum. */
export class Tally {
  size = 0;

  constructor(
    private readonly next: Take,
    readonly checksum?: Checksum,
  ) {}

  readonly take: Take = (bytes) => {
    this.size += bytes.length;
    this.checksum?.update(bytes);
    this.next(bytes);
  };
}
