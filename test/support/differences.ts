import fc from 'fast-check';
import { Job } from '../../source/engine/base/job.js';
import { diff, type DiffMode } from '../../source/engine/diff/diff.js';
import type { Difference } from '../../source/engine/diff/difference.js';
import { Rope } from '../../source/engine/document/rope.js';
import { seededBytes } from './scratch.js';

export async function differencesOf(a: Uint8Array, b: Uint8Array, mode: DiffMode = 'shifts') {
  const found: Difference[] = [];
  for await (const { settled } of diff(Rope.of(a), Rope.of(b), mode, new Job())) {
    for (const difference of settled) found.push(difference);
  }
  return found;
}

/** A with the differences taken over from B. Throws if they are out of order, empty or wrongly placed in B. */
export function applyDifferences(a: Uint8Array, b: Uint8Array, differences: readonly Difference[]) {
  const parts: Uint8Array[] = [];
  let [aAt, bAt] = [0, 0];
  for (const difference of differences) {
    const { aStart, aEnd, bStart, bEnd } = difference;
    const isSound = aStart >= aAt && aStart - aAt === bStart - bAt && aEnd >= aStart && bEnd >= bStart;
    if (!isSound || aEnd + bEnd === aStart + bStart || aEnd > a.length || bEnd > b.length)
      throw new Error(`unsound: ${JSON.stringify(difference)}`);
    parts.push(a.subarray(aAt, aStart), b.subarray(bStart, bEnd));
    [aAt, bAt] = [aEnd, bEnd];
  }
  return Buffer.concat([...parts, a.subarray(aAt)]);
}

export interface Edit {
  at: number;
  remove: number;
  insert: Uint8Array;
}

/** The edits are in order, in the offsets of the original. */
export function edited(original: Uint8Array, edits: Edit[]) {
  let from = 0;
  const parts = edits.flatMap(({ at, remove, insert }) => {
    const kept = original.subarray(from, Math.max(from, at));
    from = Math.max(from, at + remove);
    return [kept, insert];
  });
  return Buffer.concat([...parts, original.subarray(from)]);
}

function records(size: number, length: number) {
  const bytes = Buffer.alloc(size, seededBytes(length, 5));
  for (let at = 0; at + 4 <= size; at += length) bytes.writeUInt32BE(at / length, at);
  return bytes;
}

function words(size: number, seed: number) {
  const list = 'the quick brown fox jumps over a lazy dog while seven wizards box'.split(' ');
  return Buffer.from(
    Array.from(seededBytes(size, seed), (byte) => list[byte % list.length]).join(' '),
  ).subarray(0, size);
}

/** Kinds of data in which every place can be told from every other. */
export const TEXTURES: Record<string, (size: number, seed: number) => Uint8Array> = {
  random: seededBytes,
  'two letters': (size, seed) => seededBytes(size, seed).map((byte) => 0x61 + (byte >> 7)),
  words,
  records: (size) => records(size, 64),
  sparse: (size, seed) => seededBytes(size, seed).map((byte, index) => (index % 700 < 12 ? byte : 0)),
  log: (size) =>
    Buffer.from(
      Array.from({ length: size / 20 }, (_, line) => `request ${line} served in no time\n`).join(''),
    ).subarray(0, size),
};

/** Kinds of data in which it cannot. */
export const REPEATS: Record<string, (size: number, seed: number) => Uint8Array> = {
  zeros: (size) => Buffer.alloc(size),
  'period 3': (size) => Buffer.alloc(size, 'abc'),
  'period 251': (size, seed) => Buffer.alloc(size, seededBytes(251, seed)),
  'period 4096': (size, seed) => Buffer.alloc(size, seededBytes(4096, seed)),
};

const content = (maxLength: number) =>
  fc
    .tuple(fc.constantFrom(...Object.values({ ...TEXTURES, ...REPEATS })), fc.nat(maxLength), fc.nat(3))
    .map(([make, size, seed]) => make(size, seed));

/** Some data, and the same after a few edits. */
export const relatedPair = fc
  .tuple(
    fc.oneof(content(40), content(6000)),
    fc.array(
      fc.record({
        at: fc.nat(1000),
        remove: fc.oneof(fc.nat(3), fc.nat(900)),
        insert: fc.oneof(content(4), content(900)),
      }),
    ),
  )
  .map(([a, edits]) => {
    const placed = edits.map((edit) => ({ ...edit, at: Math.floor((edit.at * a.length) / 1000) }));
    return [
      Buffer.from(a),
      edited(
        a,
        placed.sort((x, y) => x.at - y.at),
      ),
    ] as const;
  });
