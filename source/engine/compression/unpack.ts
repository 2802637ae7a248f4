// A stream as its own tool reads it: all its members or frames, one after another.
import { asBuffer } from '../base/as-buffer.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { CODECS } from './codecs.js';
import { DamagedStream, type DecodingOptions, type Take } from './decoder.js';
import type { Packing } from './packings.js';
import { hasMagic, HEAD_SIZE, isSkippable, mayStart } from './stream-starts.js';

const LARGEST_READ = 256 * 1024;

export const headAt = (input: Rope, at: number, size: number = HEAD_SIZE): Promise<Uint8Array> =>
  input.bytes(BigInt(at), BigInt(at + size));

export async function pastSkippableFrames(input: Rope, at: number, job: Job): Promise<number> {
  for (let head; isSkippable((head = await headAt(input, at, 8))); await job.checkpoint(at, input.size)) {
    at += 8 + (head.length < 8 ? 0 : asBuffer(head).readUInt32LE(4));
    if (at > input.size) throw new DamagedStream('unexpected end of file', input.size);
  }
  return at;
}

/** Past the zeros that may lie between two streams of xz, which come in fours. */
async function pastPadding(input: Rope, at: number, job: Job): Promise<number> {
  for (let size = HEAD_SIZE; ; size = Math.min(2 * size, LARGEST_READ)) {
    const bytes = await headAt(input, at, size);
    if (!Buffer.alloc(size).equals(bytes)) {
      const other = bytes.findIndex((byte) => byte !== 0);
      return at + ((other < 0 ? bytes.length : other) & ~3);
    }
    await job.checkpoint((at += size), input.size);
  }
}

interface UnpackOptions extends Omit<DecodingOptions, 'start'> {
  /** Is told where each sound member ends. */
  readonly onMember?: (end: bigint) => void;
}

/**
 * Decodes the stream at the start of `input`, and gives its length. What follows is left alone, and so is what has a
 * member's magic but no sound header. Skippable frames after the last member are part of the stream; zeros are not.
 */
export async function unpack(
  packing: Packing,
  input: Rope,
  take: Take,
  job: Job,
  { onMember, ...options }: UnpackOptions = {},
): Promise<bigint> {
  if (packing === 'none') {
    for await (const chunk of input.chunks(job)) take(chunk);
    return input.size;
  }
  const decoder =
    packing === 'base64' ? (await import('./stepwise.js')).stepwise(packing) : await CODECS.get(packing)!();
  const skips = packing === 'zstd' || packing === 'lz4';
  for (let start = skips ? await pastSkippableFrames(input, 0, job) : 0; ;) {
    let end = await decoder.decode(input, take, job, { ...options, start });
    onMember?.(BigInt(end));
    if (skips) end = await pastSkippableFrames(input, end, job);
    start = packing === 'xz' ? await pastPadding(input, end, job) : end;
    const head = await headAt(input, start);
    if (!hasMagic(packing, head) || !mayStart(packing, head)) return BigInt(end);
  }
}
