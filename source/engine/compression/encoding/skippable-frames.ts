// Zstandard and LZ4 share a kind of frame that readers pass over.
import type { Job } from '../../base/job.js';
import { Rope } from '../../document/rope.js';
import { pastSkippableFrames } from '../unpack.js';
import { littleEndian, repeated } from './encoder.js';

const MAGIC = 0x184d2a50n;
/** The magic number and a length. */
export const LEAST_SKIPPABLE = 8n;
/** One frame holds under 4 GiB, so a wide gap takes several. */
const STEP = 1n << 30n;

export function skippableFrames(size: bigint): Rope {
  if (size === 0n) return Rope.EMPTY;
  const length = (size > 2n * STEP ? STEP : size) - LEAST_SKIPPABLE;
  const frame = Rope.of(littleEndian(MAGIC | (length << 32n), 8)).concat(repeated([0], length));
  return frame.concat(skippableFrames(size - frame.size));
}

export async function withoutSkippableFrames(stream: Rope, job: Job): Promise<Rope> {
  return stream.slice(BigInt(await pastSkippableFrames(stream, 0, job)));
}
