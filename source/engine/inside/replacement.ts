// Encoding an inner document's content, and fitting it to its slot.
import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { lengthOf, max, min } from '../base/range.js';
import { counted } from '../base/text/format.js';
import { repeated } from '../compression/encoding/encoder.js';
import { checkPacked, pack, padTo } from '../compression/encoding/pack.js';
import type { Rope } from '../document/rope.js';
import { haveSameBytes } from '../document/same-bytes.js';
import { isBlank } from './is-blank.js';
import type { Slot } from './slot.js';
import type { Surroundings } from './surroundings.js';

/** `inserted` takes the place of the `removed` bytes at the slot's start. */
export interface Replacement {
  readonly removed: bigint;
  readonly inserted: Rope;
  /** How many of the inserted bytes are the slot's. */
  readonly length: bigint;
  /** How far the rest of the slot's container moves. */
  readonly shift: bigint;
  /** How many bytes only fill the room. */
  readonly padding: bigint;
  /** Set if zeros follow the container. */
  readonly zerosEnd?: bigint;
  /** Of padding that a reader may take for content. */
  readonly warning?: string;
}

type Fit = Omit<Replacement, 'length'>;

function tooLong(over: bigint, { outer }: Slot, { held }: Surroundings): HexinkError {
  const damaged =
    held?.container.isSound === false &&
    `its ${held.container.entry.name} is too damaged to move anything in`;
  const reason = outer.fixedSizeReason ?? (damaged || 'what follows it may not move');
  return new HexinkError(`the result is ${counted(over, 'byte')} over its room, and ${reason}`);
}

/** The stream at its own length. What follows a member stays aligned. */
function resized({ range, outer }: Slot, { held }: Surroundings, stream: Rope): Fit {
  if (stream.size === lengthOf(range))
    return { removed: stream.size, inserted: stream, shift: 0n, padding: 0n };
  const { align = 1n, padWith = 0 } = held?.member ?? {};
  const container = held?.container.range ?? { start: 0n, end: outer.size };
  const gapAfter = (end: bigint): bigint => (align - ((end - container.start) % align)) % align;
  const removed = lengthOf(range) + min(gapAfter(range.end), container.end - range.end);
  const inserted = stream.concat(repeated([padWith], gapAfter(range.start + stream.size)));
  return { removed, inserted, shift: inserted.size - removed, padding: 0n };
}

/** The same in a container that other bytes follow. Zeros after it make up for what it loses, and can be taken back. */
async function resizedWithin(slot: Slot, around: Surroundings, stream: Rope, job: Job): Promise<Fit> {
  const { outer, range, firstLength, zerosEnd = 0n } = slot;
  const fit = resized(slot, around, stream);
  const { removed, shift } = fit;
  if (shift === 0n) return fit;
  const { entry, range: container } = around.held!.container;
  const end = max(container.end, zerosEnd);
  const rest = outer.content.slice(range.start + removed, end);
  const kept = max(0n, rest.size - max(0n, shift));
  const mayGrow = stream.size <= firstLength && end === zerosEnd;
  if (shift > 0n && !(mayGrow && (await haveSameBytes(rest.slice(kept), repeated([0], shift), job))))
    throw tooLong(
      stream.size - (stream.size > firstLength ? max(removed, firstLength) : removed),
      slot,
      around,
    );
  const padding = max(0n, -shift);
  const inserted = fit.inserted.concat(rest.slice(0n, kept)).concat(repeated([0], padding));
  const warning =
    padding > 0n
      ? `the ${entry.name} is ${counted(padding, 'byte')} shorter, and zeros after it keep what follows in place`
      : undefined;
  return { removed: inserted.size, inserted, shift, padding, zerosEnd: end, warning };
}

/** Over the old stream, and the blank bytes that are its room. */
async function inPlace(slot: Slot, around: Surroundings, stream: Rope, job: Job): Promise<Fit> {
  const { range, outer, storage } = slot;
  const spare = outer.content.slice(
    range.end,
    min(outer.bounds.end, max(range.end, range.start + storage.room)),
  );
  const room = lengthOf(range) + ((await isBlank(spare, storage.packing, job)) ? spare.size : 0n);
  if (stream.size > room) throw tooLong(stream.size - room, slot, around);
  return { removed: stream.size, inserted: stream, shift: 0n, padding: 0n };
}

/** `isTight`: the outer document could change its size, but has no room for that where it is stored itself. */
export async function replacementFor(
  slot: Slot,
  around: Surroundings,
  content: Rope,
  isTight: boolean,
  job: Job,
): Promise<Replacement> {
  const { packing, header } = slot.storage;
  const { mayResize, isMeasured } = around;
  const wanted =
    mayResize && !isTight
      ? undefined
      : header.size + max(lengthOf(slot.range), isMeasured && !mayResize ? slot.firstLength : 0n);
  const packed = await pack(packing, content, { original: header.concat(slot.stored), wanted }, job);
  if (!(await haveSameBytes(packed.slice(0n, header.size), header, job)))
    throw new HexinkError('this member cannot be encoded again with the parameters that it has');
  const padded =
    wanted !== undefined && packed.size < wanted ? await padTo(packing, packed, wanted, job) : undefined;
  // Zeros would become part of plain content, and strict readers allow none after a stream: so a size that can change does.
  const avoidsZeros = mayResize || isMeasured;
  const chosen = padded && !(padded.zeros > 0n && avoidsZeros) ? padded.bytes : packed;
  const padding = chosen.size - packed.size;
  if (packing !== 'none') await checkPacked(packing, chosen, content, job);

  const stream = chosen.slice(header.size);
  const fit = mayResize
    ? resized(slot, around, stream)
    : isMeasured
      ? await resizedWithin(slot, around, stream, job)
      : await inPlace(slot, around, stream, job);
  const zeros = chosen === packed ? 0n : padded!.zeros;
  const after = packing === 'none' ? 'are now part of the content' : 'follow the stream';
  const warning = zeros > 0n ? `zeros fill ${counted(zeros, 'byte')} of its room, and ${after}` : fit.warning;
  return { ...fit, length: stream.size, padding: padding + fit.padding, warning };
}
