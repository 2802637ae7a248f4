import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { ReadAhead } from '../../../../source/engine/storage/ssh/read-ahead.js';
import { Link } from '../../../support/far-source.js';
import { seededBytes } from '../../../support/scratch.js';

const [KIB, MIB] = [1024, 1024 * 1024];
const DATA = Buffer.concat(Array(11).fill(seededBytes(6_000_001)), 60 * MIB);

afterEach(() => void vi.useRealTimers());

function reader(roundTripMs?: number, bytesPerSecond?: number) {
  if (roundTripMs) vi.useFakeTimers();
  const link = new Link(DATA, roundTripMs, bytesPerSecond);
  const buffers = new Set<ArrayBufferLike>();
  const fetch = (offset: bigint, target: Uint8Array) => {
    if (target.length === MIB) buffers.add(target.buffer);
    return link.fetch(offset, target);
  };
  const readAhead = new ReadAhead(fetch, () => BigInt(DATA.length));
  async function check(offset: number, length: number) {
    const target = Buffer.alloc(length);
    const count = await readAhead.read(BigInt(offset), target);
    expect(target.subarray(0, count).equals(DATA.subarray(offset, offset + length))).toBe(true);
  }
  async function scan(length: number, direction = 1) {
    const starts = Array.from({ length: length / (256 * KIB) }, (_, index) => index * 256 * KIB);
    for (const start of direction > 0 ? starts : starts.toReversed()) await check(start, 256 * KIB + 7);
  }
  return { link, buffers, readAhead, check, scan };
}

test('any runs of reads, two at a time, give the bytes that are there', () => {
  const run = fc.tuple(fc.nat(DATA.length + MIB), fc.nat(600 * KIB), fc.integer({ min: -12, max: 12 }));
  return fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(run, run), { maxLength: 3 }), async (pairs) => {
      const { check } = reader();
      const read = async ([offset, length, count]: number[]) => {
        for (let step = 0; step !== count; step += Math.sign(count))
          await check(Math.max(0, offset + step * length), length);
      };
      for (const pair of pairs) await Promise.all(pair.map(read));
    }),
    { numRuns: 30 },
  );
});

test('a screenful fetches only itself', async () => {
  const { link, check } = reader();
  for (const offset of [0, 16_384, 32_768]) await check(offset, 16_384);
  expect(link.fetches.map(({ length }) => length)).toEqual([16_384, 16_384, 16_384]);
});

test.each([1, -1])(
  'a scan in direction %i fills a long link, and fetches nothing twice',
  async (direction) => {
    const { link, buffers, scan } = reader(200);
    const start = Date.now();
    await Promise.all([scan(DATA.length, direction), vi.runAllTimersAsync()]);
    const inFile = link.fetches.filter(({ offset }) => offset < DATA.length);
    expect(inFile.reduce((sum, { length }) => sum + length, 0)).toBe(DATA.length);
    expect((Date.now() - start) / 200).toBeLessThan(16);
    expect(link.mostOnTheirWay).toBeLessThanOrEqual(9 * MIB);
    expect(link.fetches.filter(({ length }) => length === MIB).length).toBeGreaterThan(45);
    expect(buffers.size).toBeLessThan(13);
  },
);

test('on a slow line a scan keeps it busy, and leaves little for a screenful to wait behind', async () => {
  const { link, scan } = reader(200, 50_000);
  const start = Date.now();
  await Promise.all([scan(2 * MIB), vi.runAllTimersAsync()]);
  expect(link.mostOnTheirWay).toBeLessThanOrEqual(80 * KIB);
  expect(link.fetched / (Date.now() - start)).toBeGreaterThan(48);
});

test('a link that falters costs no second fetch', async () => {
  const { link, scan } = reader(200);
  setTimeout(() => (link.isStalled = true), 1500);
  setTimeout(() => link.resume(), 9000);
  await Promise.all([scan(DATA.length - MIB), vi.runAllTimersAsync()]);
  expect(link.fetched).toBeLessThanOrEqual(DATA.length);
});

test('a block that failed is fetched again', async () => {
  let isBroken = true;
  const fetch = async (offset: bigint, target: Uint8Array) => {
    if (isBroken) throw new Error('cut');
    return DATA.copy(target, 0, Number(offset));
  };
  const [readAhead, target] = [new ReadAhead(fetch, () => BigInt(DATA.length)), Buffer.alloc(MIB)];
  await expect(readAhead.read(0n, target)).rejects.toThrow('cut');
  isBroken = false;
  await readAhead.read(0n, target);
  expect(target.equals(DATA.subarray(0, MIB))).toBe(true);
});
