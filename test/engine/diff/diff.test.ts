import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lengthOn, type Difference } from '../../../source/engine/diff/difference.js';
import { listingOf } from '../../../source/engine/diff/listing.js';
import {
  applyDifferences,
  differencesOf,
  edited,
  relatedPair,
  REPEATS,
  TEXTURES,
  type Edit,
} from '../../support/differences.js';
import { seededBytes } from '../../support/scratch.js';
import { SEED } from '../../support/seeds.js';

const MIB = 2 ** 20;
const NOTHING = new Uint8Array();
const lengths = (found: Difference[]) => found.map((one) => [lengthOn(one, 'a'), lengthOn(one, 'b')]);
/** Bytes that none of the repeating data holds at their edges. */
const foreign = (length: number, seed: number) => seededBytes(length, seed + 99).map((byte) => byte | 0x80);

async function expectExactly(a: Uint8Array, edits: Edit[]) {
  const b = edited(a, edits);
  const found = await differencesOf(a, b);
  expect(lengths(found)).toEqual(edits.map(({ remove, insert }) => [remove, insert.length]));
  expect(applyDifferences(a, b, found).equals(b)).toBe(true);
}

test.each(['shifts', 'offsets'] as const)('the differences by %s turn A into B', async (mode) => {
  await fc.assert(
    fc.asyncProperty(relatedPair, async ([a, b]) => {
      expect(applyDifferences(a, b, await differencesOf(a, b, mode)).equals(b)).toBe(true);
      expect(applyDifferences(b, a, await differencesOf(b, a, mode)).equals(a)).toBe(true);
    }),
    { numRuns: 400 },
  );
});

test('by offsets, exactly the unequal bytes are listed, and then the tail', async () => {
  const found = await differencesOf(Buffer.from('abcdefg'), Buffer.from('aXcYYfgZZ'), 'offsets');
  expect(found.map((one) => [listingOf(one).kind, one.bStart, one.bEnd])).toEqual([
    ['replace', 1, 2],
    ['replace', 3, 5],
    ['insert', 7, 9],
  ]);
});

describe.each(Object.entries(TEXTURES))('in %s', (_name, make) => {
  test.each([1, 7, 64, 1000, 20_000])('scattered insertions and deletions of about %i are found', (size) => {
    const edits = Array.from(seededBytes(20, size * SEED), (byte, index) => {
      const length = size === 64 ? size : size + (byte % size);
      const at = 50_000 + index * 100_000 + byte * 13;
      return byte & 16
        ? { at, remove: length, insert: NOTHING }
        : { at, remove: 0, insert: foreign(length, index) };
    });
    return expectExactly(make(2 * MIB, SEED), edits);
  });

  test('a block of megabytes that was removed or put in is one difference', async () => {
    const a = make(6 * MIB, 2);
    const edits = [
      { at: 1000, remove: 2 * MIB, insert: NOTHING },
      { at: 5 * MIB, remove: 0, insert: foreign(MIB + 1, 1) },
    ];
    await expectExactly(a, edits);
    expect(lengths(await differencesOf(edited(a, edits), a))).toEqual([
      [0, 2 * MIB],
      [MIB + 1, 0],
    ]);
  });
});

describe.each(Object.entries({ ...TEXTURES, ...REPEATS }))('in %s', (_name, make) => {
  test('changed bytes are replacements', () => {
    const a = make(MIB, 3);
    const places = [0, 9, 40, 300, 5000, 5100, 70_000, 500_000, 500_020, MIB - 1];
    const edits = places.map((at) => {
      const old = a.subarray(at, at + (at % 100 === 0 && at > 0 ? 12 : 1));
      return { at, remove: old.length, insert: old.map((byte) => ~byte) };
    });
    return expectExactly(a, edits);
  });

  test('any one insertion or deletion is one difference', async () => {
    const a = make(200_000, 4);
    const size = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 70_000 }));
    await fc.assert(
      fc.asyncProperty(fc.nat(130_000), size, fc.nat(2), fc.nat(100_000), (at, length, kind, from) => {
        const insert = [NOTHING, foreign(length, at), a.subarray(from, from + length)][kind]!;
        return expectExactly(a, [{ at, remove: kind === 0 ? length : 0, insert }]);
      }),
      { numRuns: 30 },
    );
  });
});

test.each(Object.entries(REPEATS))('several insertions into %s stay insertions', (_name, make) => {
  const edits = [1, 5, 2, 40, 1].map((length, index) => ({
    at: 1000 + index * 90_000,
    remove: 0,
    insert: foreign(length, index),
  }));
  return expectExactly(make(MIB, 5), edits);
});

test.each(['period 251', 'period 4096'])(
  'in %s, no later repeat draws the comparison past an edit',
  (name) => {
    const edits = Array.from({ length: 30 }, (_, index) => ({
      at: 5000 + index * 9001,
      remove: [0, 1 + index, 0][index % 3]!,
      insert: index % 3 === 1 ? NOTHING : foreign(2, index),
    }));
    return expectExactly(REPEATS[name]!(300_000, 1), edits);
  },
);

test('edits a few bytes apart are told apart', () => {
  const edits = Array.from({ length: 300 }, (_, index) =>
    index % 3
      ? { at: 20 + index * 24, remove: 0, insert: foreign(2, index) }
      : { at: 20 + index * 24, remove: 4, insert: NOTHING },
  );
  return expectExactly(seededBytes(8000), edits);
});

test('a large stretch replaced by one of another length is one difference', () =>
  expectExactly(
    seededBytes(4 * MIB).map((byte) => byte & 0x7f),
    [{ at: 77, remove: MIB, insert: foreign(2 * MIB + 5, 1) }],
  ));

test('a shift is found although changed bytes follow it closely', async () => {
  const a = seededBytes(MIB).map((byte) => byte & 0x7f);
  const changes = Array.from({ length: 40_000 }, (_, index) => ({
    at: 200_000 + index * 20,
    remove: 1,
    insert: Uint8Array.of(0xff),
  }));
  await expectExactly(a, [{ at: 100, remove: 70_000, insert: foreign(200_000, 1) }, ...changes]);
});

test.each(['random', 'two letters', 'words'])('unrelated files of %s give few differences', async (name) => {
  const [a, b] = [TEXTURES[name]!(2 * MIB, 11), TEXTURES[name]!(2 * MIB + 99, 12345)];
  const found = await differencesOf(a, b);
  expect(found.length).toBeLessThan(name === 'random' ? 2 : 200);
  expect(applyDifferences(a, b, found).equals(b)).toBe(true);
});
