import { readFileSync } from 'node:fs';
import { constants, deflateRawSync, deflateSync, gunzipSync, gzipSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { lengthsFor } from '../../../../source/engine/compression/encoding/deflate/codes.js';
import { refit } from '../../../../source/engine/compression/encoding/deflate/refit.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { hex, PYTHON, scratchFile, seededBytes, testNeeding } from '../../../support/scratch.js';
import { seeds } from '../../../support/seeds.js';
import { mixedBytes, through } from '../streams.js';
import { packed, padded, patched, upTo } from './packing.js';

const CONTENT = mixedBytes(20_000);

type Inflated = { buffer: Buffer; engine: { bytesWritten: number } };

/** Throws unless all of the stream is used, and unless it keeps to its window. */
function inflated(stream: Uint8Array, windowBits = 15) {
  const { buffer, engine } = inflateRawSync(stream, {
    info: true,
    windowBits,
    chunkSize: 64,
  }) as never as Inflated;
  expect(engine.bytesWritten).toBe(stream.length);
  return buffer;
}

async function refitted(original: Uint8Array, content: Uint8Array, window = 2 ** 15) {
  const streams = [];
  for await (const stream of refit(Rope.of(original), Rope.of(content), window, 0n, new Job()))
    streams.push(Buffer.from(await stream.bytes()));
  return streams;
}

const python = (code: string, input: Uint8Array) =>
  through(`${PYTHON} -c 'import sys, zlib; data = sys.stdin.buffer.read(); ${code}'`, input);

testNeeding('gzip')('keeps all of a gzip header', async () => {
  const fields = Buffer.concat([
    hex('1f8b081e 78563412 02 0b 0600 4142 0200 0102'),
    Buffer.from('a.bin\0note\0'),
  ]);
  const crc = gzipSync(fields).subarray(-8, -6);
  const header = Buffer.concat([fields, crc]);
  const content = patched(CONTENT, 100);
  const stream = await packed('gzip', content, Buffer.concat([header, gzipSync(CONTENT).subarray(10)]));
  expect(stream.subarray(0, -8)).toEqual(Buffer.concat([header, deflateRawSync(content, { level: 9 })]));
  expect(through('gzip -dc', stream)).toEqual(content);
});

test.each([
  ['BC', 'BGZF'],
  ['RA', 'dictzip'],
])('refuses a gzip header with sizes under %s', async (id, owner) => {
  const header = Buffer.concat([
    hex('1f8b0804 00000000 00ff 0a00 4142 0000'),
    Buffer.from(id),
    hex('0200 1b00'),
  ]);
  const original = Buffer.concat([header, gzipSync('').subarray(10)]);
  await expect(packed('gzip', CONTENT, original)).rejects.toThrow(`holds sizes for ${owner}`);
});

test.each([
  [1, 9],
  [6, 12],
  [9, 15],
])('keeps level %i and a window of %i bits for zlib', async (level, windowBits) => {
  const original = deflateSync('old', { level, windowBits });
  expect(await packed('zlib', CONTENT, original)).toEqual(deflateSync(CONTENT, { level, windowBits }));
  const shortest = await packed('zlib', CONTENT, original, 0);
  expect(shortest.subarray(0, 2)).toEqual(original.subarray(0, 2));
  expect(inflated(shortest.subarray(2, -4), windowBits)).toEqual(CONTENT);
});

test('refuses zlib with a dictionary', async () => {
  const original = deflateSync('old', { dictionary: Buffer.from('older') });
  await expect(packed('zlib', CONTENT, original)).rejects.toThrow('it needs a dictionary');
});

test('writes over a damaged stream, and over several members', async () => {
  const whole = gzipSync(CONTENT);
  for (const original of [whole.subarray(0, 900), Buffer.concat([gzipSync(CONTENT.subarray(0, 900)), whole])])
    expect(gunzipSync(await packed('gzip', CONTENT, original, 0))).toEqual(CONTENT);
});

for (const tool of ['gzip -9', 'gzip -1', '7z a -tgzip -si -so x.gz']) {
  testNeeding('gzip', tool.split(' ')[0])(
    `fits a patched program into the room that ${tool} left`,
    async () => {
      const program = readFileSync('/bin/bash').subarray(0, 400_000);
      const [original, content] = [through(tool, program), patched(program, 300_000)];
      const stream = await packed('gzip', content, original, original.length);
      const { bytes, zeros } = await padded('gzip', stream, original.length - stream.length, content);
      expect([zeros, bytes.readUInt32LE(bytes.length - 4)]).toEqual([0, content.length]);
      expect(through('gzip -dc', bytes).equals(content)).toBe(true);
    },
  );
}

test('keeps the blocks before an edit, and those after it even where they have moved', async () => {
  const old = mixedBytes(60_000);
  // These blocks are far from the best, so a squeezed one would show.
  const original = deflateRawSync(old, { strategy: constants.Z_HUFFMAN_ONLY, memLevel: 6 });
  const at = old.length / 2;
  for (const removed of [0, 5, 900]) {
    const content = Buffer.concat([old.subarray(0, at), Buffer.from('patch'), old.subarray(at + removed)]);
    const [changedOnly, all] = await refitted(original, content, 512);
    expect(changedOnly.subarray(0, 15_000)).toEqual(original.subarray(0, 15_000));
    expect(original.length - changedOnly.length).toBeLessThan((original.length - all.length) / 4);
  }
});

test('any edit of any stream is refitted to its content, within its window', async () => {
  const edit = fc.tuple(fc.nat(9000), fc.nat(600), fc.oneof(fc.constant(undefined), fc.nat(600)));
  const options = fc.record({
    level: fc.nat(9),
    memLevel: fc.integer({ min: 1, max: 9 }),
    windowBits: fc.integer({ min: 9, max: 15 }),
    strategy: fc.nat(4),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.nat(9000),
      fc.nat(),
      fc.array(edit, { maxLength: 3 }),
      options,
      async (size, seed, edits, how) => {
        const old = mixedBytes(size, seed);
        let content = old;
        for (const [at, removed, added = removed] of edits)
          content = Buffer.concat([
            content.subarray(0, at),
            mixedBytes(added, at),
            content.subarray(at + removed),
          ]);
        const streams = await refitted(deflateRawSync(old, how), content, 2 ** how.windowBits);
        expect(streams.length).toBe(content.length > 0 ? 2 : 0);
        for (const stream of streams) expect(inflated(stream, how.windowBits).equals(content)).toBe(true);
      },
    ),
    { numRuns: 40 },
  );
});

test.each([
  ['zeros', Buffer.alloc(300_000), 350],
  ['noise', seededBytes(200_000), 200_021],
  ['one byte', Buffer.from('a'), 3],
])('squeezes %s', async (_, content, most) => {
  const [stream] = await refitted(deflateRawSync(''), content);
  expect(stream.length).toBeLessThanOrEqual(most);
  expect(inflated(stream).equals(content)).toBe(true);
});

test('code lengths fill their code exactly, within the limit', () => {
  const counts = fc.array(
    fc.oneof(
      fc.constant(0),
      fc.nat(20).map((bits) => 2 ** bits),
    ),
    { minLength: 2, maxLength: 100, size: 'max' },
  );
  fc.assert(
    fc.property(counts, fc.constantFrom(7, 15), (each, limit) => {
      const lengths = lengthsFor(each, limit);
      expect(Math.max(...lengths)).toBeLessThanOrEqual(limit);
      expect(each.filter((count, symbol) => count > 0 && lengths[symbol] === 0)).toEqual([]);
      expect(lengths.reduce((sum, length) => sum + (length && 2 ** -length), 0)).toBe(1);
    }),
  );
});

test.each(seeds(16))('pads within the stream, seed %i', async (seed) => {
  // So few letters always get a dynamic block.
  const content = Buffer.from(seededBytes(500 + (seed % 1000), seed).map((byte) => 97 + (byte % 7)));
  const kinds = { dynamic: {}, fixed: { strategy: constants.Z_FIXED }, stored: { level: 0 } };
  for (const [kind, options] of Object.entries(kinds)) {
    const stream = deflateRawSync(content, options);
    const missed = [];
    for (const gap of [...upTo(18), 1000 + (seed % 5)]) {
      const { bytes, zeros } = await padded('deflate', stream, gap, content);
      if (zeros > 0) missed.push(gap);
      expect(inflated(bytes.subarray(0, bytes.length - zeros)).equals(content)).toBe(true);
    }
    expect(kind === 'dynamic' ? [[]] : [[], [1], [2], [3]]).toContainEqual(missed);
  }
});

testNeeding(
  'gzip',
  'unzip',
  'python:zlib',
)('the real readers take each padding without a word', async () => {
  for (const gap of [1, 2, 3, 4, 8, 100_001]) {
    const { bytes } = await padded('gzip', gzipSync(CONTENT), gap, CONTENT);
    expect(through('gzip -tv 2>&1', bytes).toString().trim()).toBe('OK');

    const zlib = await padded('zlib', deflateSync(CONTENT), gap, CONTENT);
    const strict = 'z = zlib.decompressobj(); print(len(z.decompress(data)), z.eof, z.unused_data)';
    expect(python(strict, zlib.bytes).toString()).toBe("20000 True b''\n");

    // An archive of one member, called "a", around the same blocks.
    const word = (value: number) => Buffer.from(Uint32Array.of(value).buffer);
    const fields = [
      hex('1400 0000 0800 00002100'),
      bytes.subarray(-8, -4),
      word(bytes.length - 18),
      bytes.subarray(-4),
      hex('0100 0000'),
    ];
    const member = Buffer.concat([hex('504b0304'), ...fields, hex('61'), bytes.subarray(10, -8)]);
    const entry = Buffer.concat([hex('504b0102 1400'), ...fields, Buffer.alloc(14), hex('61')]);
    const end = [hex('504b0506 00000000 0100 0100'), word(entry.length), word(member.length), hex('0000')];
    const archive = scratchFile(Buffer.concat([member, entry, ...end]), 'a.zip');
    expect(through(`unzip -tq ${archive} 2>&1`, Buffer.alloc(0)).toString()).toMatch(/^No errors[^\n]*\n$/);
  }
});
