// Zstandard and LZ4 share a kind of frame that readers pass over.
import type { Job } from '../../base/job.js';
import { Rope } from '../../document/rope.js';
import { headOf, littleEndian, repeated } from './encoder.js';

/** Its low four bits may be anything. */
const MAGIC = 0x184d2a50;
/** The magic number and a length. */
export const LEAST_SKIPPABLE = 8n;
const USUAL_MOST = 1n << 30n;

export function skippableFrames(size: bigint): Rope {
  if (size === 0n) return Rope.EMPTY;
  const length = (size > 2n * USUAL_MOST ? USUAL_MOST : size) - LEAST_SKIPPABLE;
  const frame = Rope.of(littleEndian(BigInt(MAGIC) | (length << 32n), 8)).concat(repeated([0], length));
  return frame.concat(skippableFrames(size - frame.size));
}

/** From the first frame that has content. */
export async function withoutSkippableFrames(stream: Rope, job: Job): Promise<Rope> {
  for (let rest = stream; ; await job.checkpoint()) {
    const head = await headOf(rest, 8);
    if (head.length < 8 || (head.readUInt32LE(0) & ~0xf) !== MAGIC) return rest;
    rest = rest.slice(LEAST_SKIPPABLE + BigInt(head.readUInt32LE(4)));
  }
}
