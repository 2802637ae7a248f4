import type { Job } from '../base/job.js';
import { counted } from '../base/text/format.js';
import type { Take } from '../compression/decoder.js';
import type { Packing } from '../compression/packings.js';
import { unpack } from '../compression/unpack.js';
import type { Rope } from '../document/rope.js';
import type { Confirmed } from './find.js';

/** Decodes the stream at the start of `input`. Throws as `unpack` does. */
export async function confirmStream(
  packing: Packing,
  input: Rope,
  take: Take,
  job: Job,
): Promise<Confirmed | undefined> {
  let decoded = 0;
  const count: Take = (bytes) => {
    decoded += bytes.length;
    take(bytes);
  };
  const size = await unpack(packing, input, count, job, { failsFast: true });
  if (decoded === 0 && packing === 'lzma') return undefined;
  return { size, description: `${packing} stream of ${counted(decoded, 'byte')}`, holds: [] };
}
