import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { applyPatch, createPatch, type PatchFormat } from '../../../source/engine/patch/patch.js';
import { relatedPair } from '../../support/differences.js';
import { hex, seededBytes } from '../../support/scratch.js';

const MIB = 2 ** 20;
const text = (content: string) => Buffer.from(content, 'latin1');

async function apply(content: Uint8Array, patch: Uint8Array) {
  return Buffer.from(await (await applyPatch(Rope.of(content), Rope.of(patch), 'p', new Job())).bytes());
}

async function create(from: Uint8Array, to: Uint8Array, format: PatchFormat) {
  const parts: Buffer[] = [];
  await createPatch(Rope.of(from), Rope.of(to), format, (part) => parts.push(Buffer.from(part)), new Job());
  return Buffer.concat(parts);
}

async function expectEveryPrefixRefused(content: Uint8Array, patch: Buffer) {
  for (let length = 0; length < patch.length; length++) {
    await expect(apply(content, patch.subarray(0, length))).rejects.toThrow('truncated');
  }
}

test.each(['ips', 'bps'] as const)('a patch in %s turns A into B', (format) =>
  fc.assert(
    fc.asyncProperty(relatedPair, async ([a, b]) => {
      expect((await apply(a, await create(a, b, format))).equals(b)).toBe(true);
    }),
    { numRuns: 150 },
  ),
);

test('another kind of file is refused', () =>
  expect(apply(text('x'), text('UPS1 and so on'))).rejects.toThrow('not an IPS or a BPS patch'));

describe('IPS', () => {
  const ips = (records: string, tail = '') =>
    Buffer.concat([text('PATCH'), hex(records), text('EOF'), hex(tail)]);
  const changed = (size: number, at: number, length = 1, value = 1) =>
    Buffer.alloc(size).fill(value, at, at + length);

  test.each([
    ['no record', ips(''), 'abcdef'],
    ['a plain record', ips('000001 0002 5859'), 'aXYdef'],
    ['a run', ips('000002 0000 0003 2e'), 'ab...f'],
    ['records out of order that overlap', ips('000003 0002 3131  000002 0002 3232'), 'ab221f'],
    ['a record past the end', ips('000008 0001 5a'), 'abcdef\0\0Z'],
    ['a size to cut to', ips('000000 0001 41', '000004'), 'Abcd'],
    [
      'the description of an EBP patch',
      Buffer.concat([ips('000000 0001 41'), text('{"title": "x"}')]),
      'Abcdef',
    ],
    ['"EOF" as data', ips('000000 0003 454f46'), 'EOFdef'],
  ])('reads %s', async (_name, patch, expected) => {
    expect(await apply(text('abcdef'), patch)).toEqual(text(expected));
  });

  test.each([
    ['454f46 0002 5859', '', 'XY'],
    ['454f46 0000 0003 2e  454f47 0001 41', '', '.A.'],
    ['454f46 0002 5859', '454f47', 'X'],
  ])('the offset in %s is no end mark', async (records, tail, expected) => {
    expect((await apply(text('ab'), ips(records, tail))).subarray(0x454f46)).toEqual(text(expected));
  });

  test('a damaged patch is refused', async () => {
    await expectEveryPrefixRefused(text('abcdef'), ips('000001 0002 5859  000002 0000 0003 2e'));
    await expect(apply(text('ab'), ips('', '0000'))).rejects.toThrow('truncated');
    await expect(apply(text('ab'), ips('', '00000000'))).rejects.toThrow('more follows');
    await expect(apply(text('ab'), ips('000000 0000 0000 41'))).rejects.toThrow('run of no bytes');
  });

  test('it writes plain records and runs', async () => {
    const to = changed(300, 100, 50, 0xff).fill(7, 2, 3);
    expect(await create(Buffer.alloc(300), to, 'ips')).toEqual(ips('000002 0001 07  000064 0000 0032 ff'));
  });

  test.each([
    [0x454f46, 1],
    [0x454f46, 100],
    [0x454f46 - 0xffff, 200_000],
    [0xffffff, 1],
  ])('a change at %i of %i bytes survives', async (at, length) => {
    const [from, to] = [Buffer.alloc(17 * MIB), changed(17 * MIB, at, length)];
    expect((await apply(from, await create(from, to, 'ips'))).equals(to)).toBe(true);
  });

  test('what lies beyond 16 MiB is refused', async () => {
    const from = Buffer.alloc(17 * MIB);
    await expect(create(from, changed(17 * MIB, 16 * MIB), 'ips')).rejects.toThrow('change at 0x01000000');
    await expect(create(from, from.subarray(1), 'ips')).rejects.toThrow('a cut');
    await expect(create(from.subarray(1), from, 'ips')).rejects.toThrow('growth');
  });
});

describe('BPS', () => {
  const crc = (bytes: Uint8Array) => gzipSync(bytes).subarray(-8, -4);
  function bps(body: string, source: Uint8Array, target: Uint8Array) {
    const head = Buffer.concat([text('BPS1'), hex(body), crc(source), crc(target)]);
    return Buffer.concat([head, crc(head)]);
  }
  const source = text('abcdefgh');
  const target = text('abXYghcdcdcdcXY');
  // Sizes 8 and 15, metadata "hi"; read 2; "XY"; copy 2 from +6, 2 from -6; repeat 5 from +6, 2 from -9.
  const everyAction = bps('88 8f 82 6869  84  85 5859  86 8c  86 8d  93 8c  87 93', source, target);

  test('reads every action, and metadata', async () => {
    expect(await apply(source, everyAction)).toEqual(target);
  });

  test('reads numbers of several bytes', async () => {
    const run = Buffer.alloc(129, 'z');
    expect(await apply(text(''), bps('80 0180 80  81 7a  7f82 80', text(''), run))).toEqual(run);
  });

  test('copies from far back in a large result', async () => {
    const long = Buffer.alloc(3_000_000, 'abcdefgh');
    // Read 8; repeat 2,999,984 from 0; repeat 8 from 2,999,984 back.
    const body = '88 400c3680 80  9c  3f345b84 80  9f 61196d81';
    expect((await apply(source, bps(body, source, long))).equals(long)).toBe(true);
  });

  test('a truncated or damaged patch is refused', async () => {
    await expectEveryPrefixRefused(source, everyAction);
    await expect(apply(source, Buffer.from(everyAction).fill(0, 11, 12))).rejects.toThrow('own checksum');
  });

  test('a patch for another file is refused', async () => {
    await expect(apply(text('abcdefgX'), everyAction)).rejects.toThrow('another file (checksum');
    await expect(apply(text('abc'), everyAction)).rejects.toThrow('another file (8 bytes, not 3)');
    await expect(apply(target, everyAction)).rejects.toThrow('patched already');
  });

  test.each([
    ['88 82 80 85 5858', 'checksum of the result'],
    ['88 82 80 88', 'past the end'],
    ['88 82 80 80', 'truncated'],
    ['88 82 80 85 61', 'truncated'],
    ['88 82 ff', 'truncated'],
    ['88 82 80 86 8e', 'outside the file'],
    ['88 82 80 86 83', 'outside the file'],
    ['88 82 80 87 80', 'outside the file'],
    ['88 00000000000080 80', 'limit of 16 GiB'],
    ['88 007f7e7e7e9e 80', 'limit of 16 GiB'],
    ['88 7f7f7f7f7f7f7f7f7f80 80', 'too large'],
  ])('%s is refused although its own checksum holds', (body, cause) =>
    expect(apply(source, bps(body, source, text('ab')))).rejects.toThrow(cause),
  );

  test('an insertion and a long run cost a few bytes', async () => {
    const from = seededBytes(2 * MIB);
    const to = Buffer.concat([text('x'), from, Buffer.alloc(MIB, 0xff)]);
    const patch = await create(from, to, 'bps');
    expect(patch.length).toBeLessThan(100);
    expect((await apply(from, patch)).equals(to)).toBe(true);
  });
});
