import type { Job } from '../base/job.js';
import type { Rope } from './rope.js';

export async function haveSameBytes(first: Rope, second: Rope, job: Job): Promise<boolean> {
  if (first.size !== second.size) return false;
  let offset = 0n;
  for await (const chunk of first.chunks(job))
    if (Buffer.compare(chunk, await second.bytes(offset, (offset += BigInt(chunk.length))))) return false;
  return true;
}
