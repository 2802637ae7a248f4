// The way back from `unpack`.
import type { Job } from '../../base/job.js';
import type { Rope } from '../../document/rope.js';
import type { Packing } from '../packings.js';
import { base64 } from './base64.js';
import { bzip2 } from './bzip2.js';
import { deflate, gzip, zlib } from './deflate/formats.js';
import { repeated, type Encoder, type PackOptions } from './encoder.js';
import { lz4 } from './lz4.js';
import { lzma, xz } from './xz.js';
import { zstd } from './zstd.js';

export { checkPacked } from './check-packed.js';

const ENCODERS: Readonly<Record<Exclude<Packing, 'none'>, Encoder>> = {
  base64,
  bzip2,
  deflate,
  gzip,
  lz4,
  lzma,
  xz,
  zlib,
  zstd,
};

/** A format that can be padded at all can be padded by this much, or more. */
const WIDE_GAP = 17n;

/**
 * Encodes the content as the original was encoded. It tries harder until the result is no longer than `wanted`, and
 * can be padded to that. Failing this, it gives the shortest that it made.
 */
export async function pack(packing: Packing, content: Rope, options: PackOptions, job: Job): Promise<Rope> {
  if (packing === 'none') return content;
  const encoder = ENCODERS[packing];
  let shortest: Rope | undefined;
  for await (const stream of encoder.attempts(content, options, job)) {
    const gap = (options.wanted ?? stream.size) - stream.size;
    if (gap === 0n || gap >= WIDE_GAP) return stream;
    if (gap > 0n && (!encoder.pad || (await encoder.pad(stream, gap, job)))) return stream;
    if (!shortest || stream.size < shortest.size) shortest = stream;
  }
  return shortest!;
}

/** Makes a result of `pack` exactly `size` long. Where the format has no way to, `zeros` zero bytes follow it. */
export async function padTo(
  packing: Packing,
  stream: Rope,
  size: bigint,
  job: Job,
): Promise<{ bytes: Rope; zeros: bigint }> {
  const gap = size - stream.size;
  if (gap < 0n) throw new RangeError('the stream is longer than its room');
  const padded = gap > 0n && packing !== 'none' && (await ENCODERS[packing].pad?.(stream, gap, job));
  return padded ? { bytes: padded, zeros: 0n } : { bytes: stream.concat(repeated([0], gap)), zeros: gap };
}
