// Gets edited content into the room of a stream that a better compressor than node:zlib made. It keeps the bits of
// each block that the edits do not reach, and squeezes the rest.
import { asBuffer } from '../../../base/as-buffer.js';
import type { Job } from '../../../base/job.js';
import { Rope } from '../../../document/rope.js';
import { Spool } from '../../../storage/sources/spool.js';
import { DamagedStream } from '../../decoder.js';
import { unpack } from '../../unpack.js';
import { BitWriter } from './bit-writer.js';
import { blocksOf } from './blocks.js';
import { STORED } from './codes.js';
import { squeeze } from './squeeze.js';

/** The most that goes into one new block. */
const PIECE = 256 * 1024;
/** The most that one pass squeezes, the windows before the blocks included. */
const SQUEEZE_LIMIT = 64 * 1024 * 1024;
/** Making its codes takes a short block as long as so many bytes would. */
const LEAST_EFFORT = 16 * 1024;
/** How many bytes more than are missing the second pass tries to gain, since stored blocks need aligning. */
const MARGIN = 16;
const STORED_HEADER_BITS = 40;

interface Task {
  /** Bare DEFLATE, and what it holds. */
  readonly original: Rope;
  readonly old: Rope;
  readonly content: Rope;
  readonly window: number;
  readonly job: Job;
}

const read = (rope: Rope, from: number, to: number): Promise<Uint8Array> =>
  rope.bytes(BigInt(from), BigInt(to));

/** True if the old bytes from `from` to `to`, and all that they may repeat, are now `shift` further on. */
async function isUnchanged(
  { old, content, window, job }: Task,
  from: number,
  to: number,
  shift: number,
): Promise<boolean> {
  const first = Math.max(0, from - window);
  if (first + shift < 0 || to + shift > content.size) return false;
  for (let at = first; at < to; at += PIECE) {
    const end = Math.min(to, at + PIECE);
    if (!asBuffer(await read(old, at, end)).equals(await read(content, at + shift, end + shift)))
      return false;
    await job.checkpoint();
  }
  return true;
}

/** Squeezes unchanged blocks too, until that has gained `toGain` bits. Undefined if too much has changed. */
async function rewrite(task: Task, toGain: number): Promise<Rope | undefined> {
  const { original, content, window, job } = task;
  const [size, growth] = [Number(content.size), Number(content.size - task.old.size)];
  const [out, spool] = [new BitWriter(), new Spool()];
  let [done, oldAt, effortLeft] = [0, 0, SQUEEZE_LIMIT];

  /** Writes the content up to `end` anew, if that takes fewer bits than `toBeat`. */
  async function writeAnew(end: number, toBeat: number): Promise<void> {
    const history = Math.min(done, window);
    const bytes = await read(content, done - history, end);
    effortLeft -= Math.max(bytes.length, LEAST_EFFORT);
    const block = await squeeze(bytes, history, window, job);
    const storedBits = 8 * (end - done) + STORED_HEADER_BITS * Math.ceil((end - done) / 0xffff);
    const bits = Math.min(1 + block.length, storedBits);
    if (bits >= toBeat) return;
    if (toBeat < Infinity) toGain -= toBeat - bits;
    if (bits === storedBits) out.writeStoredBlocks(bytes.subarray(history), end === size);
    else {
      out.write(Number(end === size), 1);
      out.writeBits(block.bytes, 0, block.length);
    }
    out.drain(spool);
    done = end;
  }
  async function catchUp(end: number): Promise<boolean> {
    while (done < end && end - done <= effortLeft) await writeAnew(Math.min(end, done + PIECE), Infinity);
    return done >= end;
  }

  for await (const block of blocksOf(original, job)) {
    const [from, to] = [oldAt, (oldAt += block.size)];
    let shift: number | undefined;
    for (const each of new Set([0, growth]))
      if (shift === undefined && from + each >= done && (await isUnchanged(task, from, to, each)))
        shift = each;
    // Changed blocks keep their bounds too, as far as those are known.
    if (!(await catchUp(from + (shift ?? Math.min(0, growth))))) return undefined;
    if (shift === undefined || from === to) continue;
    const end = to + shift;
    if (toGain > 0 && block.size <= Math.min(PIECE, effortLeft))
      await writeAnew(end, block.end - block.start);
    if (done === end) continue;
    if (block.kind === STORED) out.writeStoredBlocks(await read(content, done, end), end === size);
    else {
      out.write(Number(end === size), 1);
      await out.copy(original, block.start + 1, block.end, spool, job);
    }
    out.drain(spool);
    done = end;
  }
  if (!(await catchUp(size))) return undefined;
  spool.append(out.bytes);
  return Rope.over(spool);
}

/** Up to two streams of the content. The second tries to be no longer than `wanted`. */
export async function* refit(
  original: Rope,
  content: Rope,
  window: number,
  wanted: bigint,
  job: Job,
): AsyncGenerator<Rope> {
  if (content.size === 0n) return;
  const old = new Spool();
  try {
    await unpack('deflate', original, (bytes) => old.append(bytes), job);
  } catch (error) {
    if (error instanceof DamagedStream) return;
    throw error;
  }
  const task = { original, old: Rope.over(old), content, window, job };
  const first = await rewrite(task, 0);
  if (!first) return;
  yield first;
  const second = await rewrite(task, 8 * (Number(first.size - wanted) + MARGIN));
  if (second) yield second;
}
