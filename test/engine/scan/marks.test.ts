import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { hexByte } from '../../../source/engine/base/text/format.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { byteSet, bytesIn } from '../../../source/engine/scan/byte-set.js';
import { formatsOf } from '../../../source/engine/scan/formats.js';
import { isTelling, marksOf, type Mark } from '../../../source/engine/scan/marks.js';
import { CHUNK_SIZE, plainMatcher, type ProbeMatcher } from '../../../source/engine/scan/probe-matcher.js';
import { probeOf } from '../../../source/engine/scan/probe.js';
import { simdMatcher } from '../../../source/engine/scan/simd-matcher.js';
import { SignatureTester } from '../../../source/engine/templates/recognise.js';
import { library } from '../../support/templates.js';

function shown(mark: Mark) {
  const bytes = [...mark].sort(([a], [b]) => a - b).map(([at, set]) => [at, bytesIn(set).values] as const);
  return bytes.map(([at, set]) => `${at}:${set.length > 1 ? `#${set.length}` : hexByte(set[0])}`).join(' ');
}

test.each([
  ["hex(2, 2) == 'cafe'", ['2:ca 3:fe']],
  ["'GIF' == text(0, 3) && find('00', 0, 9)", ['0:47 1:49 2:46']],
  ['u16be(0) == 0x1234 || u16le(4) == 0x1234', ['0:12 1:34', '4:34 5:12']],
  ['u32le(0) | 1 == 0xfeedfacf', ['0:#2 1:fa 2:ed 3:fe']],
  ['u24le(0) >> 4 == 0x184d2', ['0:#16 1:4d 2:18']],
  ["text(0, 2) == 'BM' && u32le(4) < 0x300 && u8(2) >= 250", ['0:42 1:4d 2:#6 5:#3 6:00 7:00']],
  ['u8(0) == 9 && u16le(1) >= 512 && u16le(1) & (u16le(1) - 1) == 0', ['0:09 1:00 2:#7']],
  ["text(0, 2) == 'ab' || hex($dataSize - 2, 2) == 'cafe'", ['0:61 1:62']],
  ['u8(0) == 0x47', []],
  ['u32le(0) == 0', []],
  ["hex(0, 2) != 'cafe'", []],
  ["hex(0x20000, 2) == 'cafe'", []],
])('the marks of %s', (signature, marks) => {
  expect(marksOf(signature).filter(isTelling).map(shown)).toEqual(marks);
});

test('every shipped template with a signature is scanned for, unless it says otherwise', async () => {
  const names = (await formatsOf(library, new Job(), console.error)).map(({ name }) => name);
  const wanted = library.entries.filter(({ heading }) => heading.signature && heading.isScanned !== false);
  expect(names.sort()).toEqual([...wanted.map(({ name }) => name), 'zlib', 'lzma'].sort());
});

const BYTE = fc.constantFrom(0, 1, 2, 0x80, 0xff);
const BYTES = (minLength: number, maxLength: number) =>
  fc.array(BYTE, { minLength, maxLength, size: 'max' }).map((bytes) => Buffer.from(bytes));

test('wherever a signature holds, one of its marks fits', async () => {
  const number = BYTES(1, 2).map((bytes) => `0x${bytes.toString('hex')}`);
  const read = fc
    .tuple(fc.constantFrom('u8', 'i8', 'u16le', 'u16be', 'i16le'), fc.nat(2))
    .map(([name, at]) => `${name}(${at})`);
  const joined = (left, operators: string[], right) =>
    fc.tuple(left, fc.constantFrom(...operators), right).map((words) => `(${words.join(' ')})`);
  const value = fc.oneof(
    read,
    joined(read, ['&', '|', '^'], fc.oneof(read, number)),
    joined(read, ['>>'], fc.nat(9)),
    read.map((x) => `(${x} & (${x} - 1))`),
  );
  const comparisons = ['==', '==', '==', '!=', '<', '<=', '>', '>='];
  const leaf = fc.oneof(joined(value, comparisons, number), joined(number, comparisons, value));
  const pair = fc.oneof(leaf, joined(leaf, ['&&', '||'], leaf));
  const property = fc.asyncProperty(
    joined(pair, ['&&', '||'], pair),
    BYTES(64, 64),
    async (signature, bytes) => {
      const [tester, marks, signed] = [
        new SignatureTester(Rope.of(bytes)),
        marksOf(signature),
        { signature },
      ];
      for (let start = 0; start < 60; start++) {
        const fits = marks.some((mark) =>
          [...mark].every(([at, set]) => (set >> BigInt(bytes[start + at])) & 1n),
        );
        if (!fits) expect(await tester.test(signed, new Job(), BigInt(start), 64n)).toBe(false);
      }
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

function hitsOf(matcher: ProbeMatcher, data: Uint8Array, from: number, to: number) {
  const hits: number[] = [];
  matcher.buffer.set(data);
  const window = { base: 0n, bytes: matcher.buffer.subarray(0, data.length), from, to };
  matcher.match(window, (position, probe) => hits.push(position * 1000 + probe));
  return new Float64Array(hits).sort().join();
}

test('the kernel finds what its plain twin does', () => {
  const set = fc.oneof(
    BYTE.map((byte) => byteSet.between(byte, byte)),
    fc.tuple(BYTE, BYTE).map(([mask, value]) => byteSet.masked(mask, value)),
  );
  const mark = fc
    .array(fc.tuple(fc.nat(9), set), { minLength: 1, maxLength: 6 })
    .map((tests) => new Map(tests));
  const run = fc.tuple(BYTE, fc.nat(100)).map(([byte, length]) => Buffer.alloc(length, byte));
  const data = fc.array(fc.oneof(BYTES(0, 60), run), { minLength: 1 }).map((parts) => Buffer.concat(parts));
  const marks = fc.array(mark, { minLength: 1, maxLength: 70, size: 'max' });
  const property = fc.property(marks, data, fc.nat(5), fc.nat(5), (all, bytes, from, left) => {
    const probes = all.map(probeOf);
    const to = Math.max(from, bytes.length - left);
    expect(hitsOf(simdMatcher(probes)!, bytes, from, to)).toBe(hitsOf(plainMatcher(probes), bytes, from, to));
  });
  fc.assert(property, { numRuns: 60 });
});

test('the kernel loses no hit where there are more than it has room for', () => {
  const probes = marksOf("text(0, 2) == 'ab' || text(0, 3) == 'bab'").map(probeOf);
  const data = Buffer.alloc(CHUNK_SIZE, 'ab');
  const hits = hitsOf(simdMatcher(probes)!, data, 0, data.length);
  expect(hits.split(',').length).toBe(CHUNK_SIZE - 1);
  expect(hits === hitsOf(plainMatcher(probes), data, 0, data.length)).toBe(true);
});
