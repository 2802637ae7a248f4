import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePattern } from '../../../source/commands/search/pattern.js';
import { Cancelled } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { decodeNumber, NUMBER_TYPES, numberType } from '../../../source/engine/base/values/number-types.js';
import { ZEROS } from '../../../source/engine/document/pieces/repeat.js';
import { Rope } from '../../../source/engine/document/rope.js';
import {
  exactly,
  LONGEST_REGEX_MATCH,
  type FixedPattern,
  type Pattern,
} from '../../../source/engine/search/pattern.js';
import { PlainMatcher } from '../../../source/engine/search/plain-matcher.js';
import type { Query } from '../../../source/engine/search/query.js';
import { Scan } from '../../../source/engine/search/scan.js';
import { findInStream } from '../../../source/engine/search/search-stream.js';
import { findAll, findFirst } from '../../../source/engine/search/search.js';
import { SimdMatcher } from '../../../source/engine/search/simd-matcher.js';
import { Skipped } from '../../../source/engine/search/window-reader.js';
import { hex, seededBytes } from '../../support/scratch.js';
import { byte, collect, editedData, withHoles, type Hit } from './support.js';

/** A pattern with its naive twin, which gives the length of the match at an offset, or 0. */
interface Case {
  pattern: Pattern;
  size?: number;
  lengthAt(bytes: Buffer, at: number): number;
}

const masked = fc
  .array(fc.tuple(byte, fc.constantFrom(0xff, 0xff, 0xdf, 0xf0, 0x0f, 0, 0)), { minLength: 1, maxLength: 6 })
  .map((places): Case => {
    const value = Uint8Array.from(places, ([value, mask]) => value & mask);
    const mask = Uint8Array.from(places, ([, mask]) => mask);
    return {
      pattern: { kind: 'bytes', value, mask, spellings: [] },
      size: value.length,
      lengthAt: (bytes, at) => (value.every((v, i) => (bytes[at + i] & mask[i]) === v) ? value.length : 0),
    };
  });

const eightBytes = fc.array(byte, { minLength: 8, maxLength: 8 });
const ranges = fc
  .tuple(
    fc.constantFrom(...NUMBER_TYPES.map(({ name }) => name)),
    fc.constantFrom('le', 'be'),
    eightBytes,
    eightBytes,
  )
  .map(([name, order, ...bounds]) => {
    const type = numberType(name + order)!;
    const [a, b] = bounds.map((bound) => decodeNumber(type, Uint8Array.from(bound)));
    return { type, low: a < b ? a : b, high: a < b ? b : a };
  })
  .filter(({ low, high }) => low <= high)
  .map(({ type, low, high }): Case => ({
    pattern: { kind: 'range', type, low, high },
    size: type.size,
    lengthAt(bytes, at) {
      const value = decodeNumber(type, bytes.subarray(at));
      return value >= low && value <= high ? type.size : 0;
    },
  }));

const nans = fc.constantFrom('f16', 'f16be', 'f32', 'f32be', 'f64', 'f64be').map((name): Case => {
  const type = numberType(name)!;
  return {
    pattern: parsePattern(`${name}:nan`),
    size: type.size,
    lengthAt: (bytes, at) => (Number.isNaN(decodeNumber(type, bytes.subarray(at))) ? type.size : 0),
  };
});

const regexes = fc
  .constantFrom(
    'A+',
    'AA',
    '[\\x80-\\xff]{2,5}',
    'A.*?B',
    '(?<=A)..',
    '^.|.$',
    '\\bA',
    'a*',
    '(.)\\1',
    'A(?!A)',
  )
  .map((source): Case => {
    const regex = new RegExp(source, 'sy');
    return {
      pattern: { kind: 'regex', source, ignoreCase: false },
      lengthAt(bytes, at) {
        regex.lastIndex = at;
        return regex.exec(bytes.toString('latin1'))?.[0].length ?? 0;
      },
    };
  });

const options = fc.record({
  trim: fc.tuple(fc.nat(5), fc.nat(5)),
  step: fc.constantFrom(1, 1, 1, 2, 3, 7, 16, 17, 40),
  invert: fc.boolean(),
  backward: fc.boolean(),
  chunkSize: fc.constantFrom(1, 2, 4, 7, 33, 1000),
});
type Options = typeof options extends fc.Arbitrary<infer T> ? T : never;

function setUp(bytes: Buffer, { pattern, size, lengthAt }: Case, { trim, step, invert, backward }: Options) {
  const start = Math.min(trim[0], bytes.length);
  const end = Math.max(start, bytes.length - trim[1]);
  const range = { start: BigInt(start), end: BigInt(end) };
  const everyHit: Hit[] = [];
  for (let at = start; at + (size ?? 1) <= end; at += step) {
    const length = lengthAt(bytes.subarray(start, end), at - start);
    if (length > 0 !== invert) everyHit.push([at, invert ? (size ?? 1) : length]);
  }
  let free = 0;
  const listed = everyHit.filter(([at, length]) => size || (at >= free && (free = at + length)));
  const query: Query = { pattern, range, step: BigInt(step), invert, backward };
  return { query, everyHit, listed: backward ? listed.reverse() : listed };
}

const queryFor = (text: string, content: Rope, more: Partial<Query> = {}): Query => ({
  pattern: parsePattern(text),
  range: { start: 0n, end: content.size },
  step: 1n,
  invert: false,
  backward: false,
  ...more,
});

test('the kernel and its twin both find what a naive search finds', async () => {
  const property = fc.asyncProperty(
    editedData,
    fc.oneof(masked, ranges, nans),
    options,
    async (data, kase, options) => {
      const { query, listed } = setUp(data.bytes, kase, options);
      const pattern = kase.pattern as FixedPattern;
      for (const matcher of [SimdMatcher.create(pattern, query)!, new PlainMatcher(pattern, query)]) {
        expect(await collect(new Scan(data.rope, query, matcher, new Job(), options).batches())).toEqual(
          listed,
        );
      }
    },
  );
  await fc.assert(property, { numRuns: 1500 });
});

test('a regex lists the same hits at any chunk size, forward and backward', async () => {
  const property = fc.asyncProperty(editedData, regexes, options, async (data, kase, options) => {
    const { query, listed } = setUp(data.bytes, kase, options);
    expect(await collect(findAll(data.rope, query, new Job(), options))).toEqual(listed);
    expect(await collect(findAll(data.rope, query, new Job(), { limit: 1 }))).toEqual(listed.slice(0, 1));
  });
  await fc.assert(property, { numRuns: 120 });
});

test('the nearest hit is found from anywhere, even inside another', async () => {
  const cases = fc.oneof(masked, regexes);
  const property = fc.asyncProperty(
    editedData,
    cases,
    options,
    fc.nat(60),
    async (data, kase, options, from) => {
      const { query, everyHit } = setUp(data.bytes, kase, options);
      const [start, end] = options.backward ? [0n, BigInt(from)] : [BigInt(from), data.rope.size];
      const hit = await findFirst(data.rope, query, new Job(), { ...options, starts: { start, end } });
      expect(hit && [Number(hit.start), Number(hit.end - hit.start)]).toEqual(
        options.backward ? everyHit.findLast(([at]) => at < from) : everyHit.find(([at]) => at >= from),
      );
    },
  );
  await fc.assert(property, { numRuns: 400 });
});

test('unreadable bytes are counted, and never part of a hit', async () => {
  const holes = fc.uniqueArray(fc.nat(30), { maxLength: 4 });
  const property = fc.asyncProperty(
    editedData,
    masked,
    options,
    holes,
    async ({ bytes }, kase, options, slots) => {
      const holes = slots.sort((a, b) => a - b).map((slot): Hit => [slot * 4, slot * 4 + 1 + (slot % 4)]);
      const isBad = (at: number, length = 1) => holes.some(([start, end]) => start < at + length && end > at);
      const { query, listed } = setUp(bytes, kase, options);
      const skipped = new Skipped();
      const found = findAll(Rope.over(withHoles(bytes, holes)), query, new Job(), { ...options, skipped });
      expect(await collect(found)).toEqual(listed.filter((hit) => !isBad(...hit)));
      const bad = [...bytes.keys()].filter(
        (at) => at >= query.range.start && at < query.range.end && isBad(at),
      );
      if (options.step === 1) expect(Number(skipped.bytes)).toBe(bad.length);
    },
  );
  await fc.assert(property, { numRuns: 500 });
});

test('a stream gives the hits that the same bytes in a file give', async () => {
  const bytes = Buffer.from(seededBytes(700_000).map((value) => 0x41 + (value % 3)));
  const content = Rope.of(bytes);
  async function* chunks() {
    for (let at = 3, size = 1; at < bytes.length; at += size, size = (size * 3) % 50_021) {
      yield bytes.subarray(at, at + size);
    }
  }
  for (const text of ['text:ABCABCA', 'regex:(?<=CC)A[AB]{9,}', 'regex:^.|.$']) {
    const query = queryFor(text, content, {
      step: text.includes('^') ? 1n : 3n,
      range: { start: 3n, end: content.size },
    });
    const expected = await collect(findAll(content, query, new Job()));
    expect(expected.length).toBeGreaterThan(1);
    expect(await collect(findInStream(chunks(), query, new Job()))).toEqual(expected);
  }
});

test('a pattern longer than a chunk is found', async () => {
  const bytes = seededBytes(900_000);
  const pattern = { kind: 'bytes', ...exactly(bytes.subarray(250_000, 650_000)), spellings: [] } as const;
  for (const backward of [false, true]) {
    const query = queryFor('00', Rope.of(bytes), { pattern, backward });
    expect(await collect(findAll(Rope.of(bytes), query, new Job()))).toEqual([[250_000, 400_000]]);
  }
});

test('the longest guaranteed regex match is found whole across a chunk edge', async () => {
  const bytes = Buffer.alloc(2 ** 21).fill('x', 768 * 1024 - 1, 768 * 1024 - 1 + LONGEST_REGEX_MATCH);
  const found = findAll(Rope.of(bytes), queryFor('regex:x+', Rope.of(bytes)), new Job());
  expect(await collect(found)).toEqual([[768 * 1024 - 1, LONGEST_REGEX_MATCH]]);
});

test('offsets beyond 2^53 stay exact, and a long step reads only what it tests', async () => {
  const far = 2n ** 60n;
  const content = Rope.over(ZEROS, 0n, far).concat(Rope.of(hex('00 ca fe 00')));
  const hit = { start: far + 1n, end: far + 3n };
  expect(await findFirst(content, queryFor('cafe', content, { backward: true }), new Job())).toEqual(hit);
  expect(await findFirst(content, queryFor('cafe', content, { step: far + 1n }), new Job())).toEqual(hit);
});

test('a regex that backtracks for ever leaves the thread free, and can be cancelled', async () => {
  const content = Rope.of(Buffer.from('a'.repeat(100)));
  const job = new Job();
  const search = findFirst(content, queryFor('regex:(a+)+b', content), job);
  setTimeout(() => job.cancel(), 200);
  await expect(search).rejects.toBeInstanceOf(Cancelled);
});

test('a slow regex still gets its answer, from the worker', async () => {
  const content = Rope.of(Buffer.from(`${'a'.repeat(21)} aab`));
  expect(await collect(findAll(content, queryFor('regex:(a+)+b', content), new Job()))).toEqual([[22, 3]]);
});
