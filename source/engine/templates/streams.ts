// Work on long stretches of bytes. This loads node:zlib and node:crypto, so import it only when it is needed.
import { createInflate, createInflateRaw, inflateRawSync, type InflateRaw } from 'node:zlib';
import { describeError, HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { createChecksum, type Checksum } from '../checksums/checksum.js';
import type { Rope } from '../document/rope.js';
import type { ChecksumSpec } from './language/spec.js';

const INFLATE_CHUNK = 64 * 1024;
/** It inflates to 2 MiB at most. */
const SMALL_STREAM = 2048;

class DamagedStream extends HexinkError {}

const damaged = (error: unknown): DamagedStream =>
  new DamagedStream(`the compressed data is damaged: ${describeError(error)}`);

/** Passes on what a DEFLATE stream holds, and gives its length. What follows the stream is left alone. */
async function inflate(
  content: Rope,
  job: Job,
  take: (bytes: Uint8Array) => void,
  create: typeof createInflate = createInflateRaw,
): Promise<number> {
  const inflater = create({ chunkSize: INFLATE_CHUNK }).on('data', take);
  const outcome = new Promise<Error | undefined>((resolve) =>
    inflater.on('end', resolve).on('error', resolve),
  );
  try {
    let given = 0;
    for await (const chunk of content.chunks(job, INFLATE_CHUNK)) {
      // A write that meets damage never calls back, but the stream closes.
      await new Promise<void>((resolve) => {
        inflater.once('close', resolve).write(chunk, () => {
          inflater.off('close', resolve);
          resolve();
        });
      });
      if (inflater.destroyed || inflater.bytesWritten < (given += chunk.length)) break;
    }
    inflater.end();
    const error = await outcome;
    if (error) throw damaged(error);
    return inflater.bytesWritten;
  } finally {
    inflater.destroy();
  }
}

/** The same in one call, which for an archive of many small members is several times faster. */
function inflateAtOnce(bytes: Uint8Array, take: (bytes: Uint8Array) => void): number {
  try {
    const result = inflateRawSync(bytes, { info: true, chunkSize: SMALL_STREAM });
    const { buffer, engine } = result as unknown as { buffer: Buffer; engine: InflateRaw };
    take(buffer);
    return engine.bytesWritten;
  } catch (error) {
    throw damaged(error);
  }
}

/** A damaged stream takes all the bytes that there are. */
export async function deflateExtent(content: Rope, job: Job): Promise<{ size: number; problem?: string }> {
  try {
    return { size: await inflate(content, job, () => {}) };
  } catch (error) {
    if (error instanceof DamagedStream) return { size: Number(content.size), problem: error.message };
    throw error;
  }
}

/** What is wrong with a zlib stream, its Adler-32 included, if anything is. */
export async function zlibDamage(content: Rope, job: Job): Promise<string | undefined> {
  try {
    await inflate(content, job, () => {}, createInflate);
    return undefined;
  } catch (error) {
    if (error instanceof DamagedStream) return error.message;
    throw error;
  }
}

export async function areEqual(first: Rope, second: Rope, job: Job): Promise<boolean> {
  let offset = 0n;
  for await (const chunk of first.chunks(job))
    if (Buffer.compare(chunk, await second.bytes(offset, (offset += BigInt(chunk.length))))) return false;
  return true;
}

/** Adds 16-bit words, and each carry back in: the heart of the Internet and PE checksums. */
function onesComplementSum(littleEndian: boolean): Checksum {
  let total = 0;
  let isHighByte = !littleEndian;
  return {
    update(bytes) {
      for (let index = 0; index < bytes.length; index++, isHighByte = !isHighByte)
        total += isHighByte ? bytes[index]! << 8 : bytes[index]!;
      total &&= total % 0xffff || 0xffff;
    },
    digest: () => Buffer.of(total >> 8, total & 0xff),
  };
}

export interface SumOptions extends Pick<ChecksumSpec, 'algorithm' | 'maybeSigned'> {
  readonly inflates: boolean;
  readonly littleEndian: boolean;
  readonly seed?: number;
  /** In hex digits. */
  readonly prefix: string;
}

export interface Sum {
  /** In hex, the most significant first. */
  readonly digits: string;
  /** How many bytes were summed. */
  readonly length: number;
  /** How many of those are negative if taken as signed. Counted only for `maybeSigned`. */
  readonly negatives: number;
  /** How many bytes follow the end of a DEFLATE stream. */
  readonly surplus: number;
}

/** The checksum of some content, or of what it inflates to. */
export async function sumOf(content: Rope, options: SumOptions, job: Job): Promise<Sum> {
  const { algorithm, inflates, littleEndian, seed, prefix, maybeSigned } = options;
  const checksum =
    algorithm === 'ones-complement16' ? onesComplementSum(littleEndian) : createChecksum(algorithm, seed);
  let [length, negatives, surplus] = [0, 0, 0];
  const take = (bytes: Uint8Array): void => {
    checksum.update(bytes);
    length += bytes.length;
    if (maybeSigned) for (const byte of bytes) negatives += byte >> 7;
  };
  checksum.update(Buffer.from(prefix, 'hex'));
  if (inflates) {
    const size = Number(content.size);
    const isSmall = size <= SMALL_STREAM;
    surplus =
      size - (isSmall ? inflateAtOnce(await content.bytes(), take) : await inflate(content, job, take));
  } else for await (const chunk of content.chunks(job)) take(chunk);
  return { digits: checksum.digest().toString('hex'), length, negatives, surplus };
}
