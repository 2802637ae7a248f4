// Work on long stretches of bytes. This loads node:zlib and node:crypto, so import it only when it is needed.
import { createInflateRaw } from 'node:zlib';
import { createChecksum, type Checksum } from '../checksums/checksum.js';
import { describeError, HexinkError } from '../errors.js';
import type { Job } from '../job.js';
import type { Rope } from '../rope/rope.js';
import type { ChecksumSpec } from './language/spec.js';

const INFLATE_CHUNK = 64 * 1024;

class DamagedStream extends HexinkError {}

/** Passes on what a DEFLATE stream holds, and gives its length. What follows the stream is left alone. */
async function inflate(content: Rope, job: Job, take: (bytes: Uint8Array) => void): Promise<number> {
  const inflater = createInflateRaw({ chunkSize: INFLATE_CHUNK }).on('data', take);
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
    if (error) throw new DamagedStream(`the compressed data is damaged: ${describeError(error)}`);
    return inflater.bytesWritten;
  } finally {
    inflater.destroy();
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

/** The checksum of some content, or of what it inflates to, most significant byte first. */
export async function sumOf(
  content: Rope,
  options: { algorithm: ChecksumSpec['algorithm']; inflates: boolean; littleEndian: boolean },
  job: Job,
): Promise<Buffer> {
  const { algorithm, inflates, littleEndian } = options;
  const checksum =
    algorithm === 'ones-complement16' ? onesComplementSum(littleEndian) : createChecksum(algorithm);
  if (inflates) await inflate(content, job, (bytes) => checksum.update(bytes));
  else for await (const chunk of content.chunks(job)) checksum.update(chunk);
  return checksum.digest();
}
