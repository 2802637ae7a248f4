// IPS is "PATCH", records, "EOF", and optionally three bytes of a size to cut the file to. A record is an
// offset of 3 bytes, a length of 2 and the data; with a length of 0, a count of 2 and the byte to repeat.
import { HexinkError } from '../base/errors.js';
import { ByteBuffer } from '../base/io/byte-buffer.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { min } from '../base/range.js';
import { formatOffset } from '../base/text/format.js';
import { diff } from '../diff/diff.js';
import { Pair } from '../diff/pair.js';
import { Rope } from '../document/rope.js';
import { PatchReader, type Refusal } from './patch-reader.js';
import { segmentsOf } from './runs.js';
export const IPS_SIGNATURE = 'PATCH';

/** "EOF", read as an offset. Many patchers stop there, so none is written; but some write a record there. */
const END_MARK = 0x454f46;
const OFFSET_LIMIT = 0x1000000;
const LONGEST_RECORD = 0xffff;
/** Changes that are closer together than a record's header is long share one record. */
const HEADER_LENGTH = 5;

/** An EBP patch is an IPS patch followed by a JSON object. */
async function isDescription(tail: Rope): Promise<boolean> {
  if (tail.size > LONGEST_RECORD || Buffer.from(await tail.bytes(0n, 1n)).toString() !== '{') return false;
  try {
    JSON.parse(Buffer.from(await tail.bytes()).toString());
    return true;
  } catch {
    return false;
  }
}

export async function applyIps(content: Rope, patch: Rope, refusal: Refusal, job: Job): Promise<Rope> {
  let isPastMark = false;
  const damage: Refusal = (cause) =>
    refusal(isPastMark ? 'the patch is truncated or damaged: more follows its end mark' : cause);
  const input = new PatchReader(patch, IPS_SIGNATURE.length, damage, job);
  const head = new Uint8Array(OFFSET_LIMIT + LONGEST_RECORD);
  await content.read(0n, head.subarray(0, Number(min(content.size, BigInt(head.length)))));
  let end = 0;
  for (;;) {
    const offset = await input.bigEndian(3);
    if (offset === END_MARK) {
      if (await isDescription(patch.slice(patch.size - BigInt(input.remaining)))) input.skip(input.remaining);
      if (input.remaining <= 3) break;
      isPastMark = true;
    }
    const stated = await input.bigEndian(2);
    const length = stated || (await input.bigEndian(2));
    if (length === 0) throw damage('the patch is damaged: it holds a run of no bytes');
    if (stated > 0) head.set(await input.bytes(length), offset);
    else head.fill(await input.bigEndian(1), offset, offset + length);
    end = Math.max(end, offset + length);
  }
  const result = Rope.of(head.subarray(0, end)).concat(content.slice(BigInt(end)));
  return input.remaining === 0 ? result : result.slice(0n, BigInt(await input.bigEndian(3)));
}

async function checkIpsCanExpress(from: Rope, to: Rope, job: Job): Promise<void> {
  const tooFar = (what: string): HexinkError =>
    new HexinkError(`IPS cannot express ${what}: it reaches only the first 16 MiB; use BPS`);
  if (to.size < from.size && to.size >= OFFSET_LIMIT) throw tooFar(`a cut at ${formatOffset(to.size)}`);
  if (to.size <= OFFSET_LIMIT) return;
  if (to.size > from.size) throw tooFar(`growth to ${formatOffset(to.size)}`);
  const rest = Number(to.size) - OFFSET_LIMIT;
  const equal = await new Pair(from, to, job).equalAfter(OFFSET_LIMIT, OFFSET_LIMIT, rest);
  if (equal < rest) throw tooFar(`the change at ${formatOffset(BigInt(OFFSET_LIMIT + equal))}`);
}

function writeBigEndian(out: ByteBuffer, value: number, length: number): void {
  for (let shift = 8 * (length - 1); shift >= 0; shift -= 8) out.byte((value >> shift) & 0xff);
}

function writeRecords(out: ByteBuffer, bytes: Uint8Array, start: number, end: number, isRun: boolean): void {
  while (start < end) {
    const avoidsEndMark = start === END_MARK;
    const length = avoidsEndMark ? 2 : Math.min(end - start, LONGEST_RECORD);
    if (avoidsEndMark) start--;
    writeBigEndian(out, start, 3);
    if (isRun && !avoidsEndMark) {
      writeBigEndian(out, length, 4);
      out.byte(bytes[start]!);
    } else {
      writeBigEndian(out, length, 2);
      out.copy(bytes, start, start + length);
    }
    start += length;
  }
}

export async function createIps(from: Rope, to: Rope, sink: Sink, job: Job): Promise<void> {
  await checkIpsCanExpress(from, to, job);
  const bytes = await to.bytes(0n, BigInt(OFFSET_LIMIT));
  const out = new ByteBuffer(sink);
  let [start, end] = [0, 0];
  const flush = (): void => {
    for (const part of segmentsOf(bytes.subarray(start, end))) {
      writeRecords(out, bytes, start + part.start, start + part.end, part.isRun);
    }
  };
  out.text(IPS_SIGNATURE);
  for await (const { settled } of diff(
    from.slice(0n, BigInt(bytes.length)),
    Rope.of(bytes),
    'offsets',
    job,
  )) {
    for (const { bStart, bEnd } of settled) {
      if (start === end || bStart - end >= HEADER_LENGTH) {
        flush();
        start = bStart;
      }
      end = bEnd;
    }
  }
  flush();
  writeBigEndian(out, END_MARK, 3);
  if (to.size < from.size) writeBigEndian(out, Number(to.size), 3);
  out.flush();
}
