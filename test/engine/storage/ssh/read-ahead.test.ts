import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReadAhead } from '../../../../source/engine/storage/ssh/read-ahead.js';
import { seededBytes } from '../../../support/scratch.js';

const KIB = 1024;
const DATA = seededBytes(6000 * KIB);

function reader() {
  const fetched: number[] = [];
  const fetch = async (offset: bigint, target: Uint8Array) => {
    fetched.push(target.length);
    return offset < DATA.length ? DATA.copy(target, 0, Number(offset)) : 0;
  };
  return { fetched, readAhead: new ReadAhead(fetch, () => BigInt(DATA.length)) };
}

test('any run of reads gives the bytes that are there', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(fc.nat(DATA.length), fc.nat(400 * KIB))), async (reads) => {
      const { readAhead } = reader();
      for (const [offset, length] of reads) {
        const target = Buffer.alloc(length);
        const count = await readAhead.read(BigInt(offset), target);
        expect(target.subarray(0, count).equals(DATA.subarray(offset, offset + length))).toBe(true);
      }
    }),
    { numRuns: 40 },
  ));

test('a screenful fetches only itself', async () => {
  const { fetched, readAhead } = reader();
  for (const offset of [0n, 16_384n, 32_768n]) await readAhead.read(offset, new Uint8Array(16_384));
  expect(fetched).toEqual([16_384, 16_384, 16_384]);
});

test.each([1, -1])('a scan in direction %i runs ahead, and fetches nothing twice', async (direction) => {
  const { fetched, readAhead } = reader();
  const starts = Array.from({ length: 23 }, (_, index) => BigInt(index * 256 * KIB));
  for (const [index, start] of (direction > 0 ? starts : starts.toReversed()).entries()) {
    await readAhead.read(start, new Uint8Array(256 * KIB + 7));
    if (index === 5) expect(fetched.length * 128).toBeGreaterThan(4096);
  }
  expect(fetched.length).toBe(Math.ceil(6000 / 128));
});
