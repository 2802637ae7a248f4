// A stream as its own tool reads it: all its members or frames, one after another.
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { CODECS } from './codecs.js';
import type { StreamSettings, Take } from './decoder.js';
import type { Packing } from './packings.js';

/** The first bytes of each further member, in hex. */
const MAGIC: Partial<Record<Packing, RegExp>> = {
  gzip: /^1f8b08/,
  xz: /^fd377a585a00/,
  zstd: /^28b52ffd/,
  bzip2: /^425a683[1-9](3141|1772)/,
  lz4: /^(04224d18|02214c18)/,
};
const LONGEST_MAGIC = 6n;

/** Decodes the stream at the start of `input`, and gives its length. What follows is left alone. */
export async function unpack(
  packing: Packing,
  input: Rope,
  take: Take,
  job: Job,
  settings?: StreamSettings,
): Promise<bigint> {
  if (packing === 'none') {
    for await (const chunk of input.chunks(job)) take(chunk);
    return input.size;
  }
  const decoder = await CODECS.get(packing)!();
  let end = 0n;
  do end += BigInt(await decoder.decode(input.slice(end), take, job, settings));
  while (MAGIC[packing]?.test(Buffer.from(await input.bytes(end, end + LONGEST_MAGIC)).toString('hex')));
  return end;
}
