import type { Job } from '../base/job.js';
import type { Packing } from '../compression/packings.js';
import type { Rope } from '../document/rope.js';

/** All zeros, or all 0xFF as in erased flash. After base64, white space. */
export async function isBlank(bytes: Rope, packing: Packing, job: Job): Promise<boolean> {
  const [first] = await bytes.bytes(0n, 1n);
  const blanks = packing === 'base64' ? [...Buffer.from(' \t\r\n')] : first === 0xff ? [0xff] : [0];
  for await (const chunk of bytes.chunks(job))
    if (!chunk.every((byte) => blanks.includes(byte))) return false;
  return true;
}
