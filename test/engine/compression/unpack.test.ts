import { constants, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { isWholly, mayStart, recognisePacking } from '../../../source/engine/compression/recognise.js';
import { unpack } from '../../../source/engine/compression/unpack.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { hex, seededBytes, testNeeding } from '../../support/scratch.js';
import { decodedBy, mixedBytes, through, unpacked } from './streams.js';

const JUNK = Buffer.from('\xff\xfe what follows is left alone', 'latin1');
const SKIPPABLE = hex('5a2a4d18 03000000 616263');
const CONTENT = mixedBytes(3000);

const join = (...parts: Uint8Array[]) => Buffer.concat(parts);
const recognised = (bytes: Uint8Array) => recognisePacking(Rope.of(bytes), new Job());

async function expectWhole(packing, stream: Buffer, content: Buffer, tail: Buffer = JUNK) {
  const { output, ...outcome } = await unpacked(packing, join(stream, tail));
  expect(outcome).toEqual({ length: stream.length });
  expect(output.equals(content)).toBe(true);
}

describe.each(['gzip', 'bzip2', 'xz', 'zstd', 'lz4'] as const)('%s', (packing) => {
  const withTool = testNeeding(packing);
  const pack = (content: Buffer) => through(`${packing} -c`, content);

  withTool('members follow one another, with what may lie between them', async () => {
    const gap = { xz: Buffer.alloc(200), zstd: SKIPPABLE, lz4: SKIPPABLE }[packing] ?? hex('');
    const stream = join(pack(CONTENT), gap, pack(hex('')), gap, gap, pack(JUNK));
    expect(decodedBy(packing, stream)).toEqual(join(CONTENT, JUNK));
    await expectWhole(packing, stream, join(CONTENT, JUNK));
    await expectWhole(packing, stream, join(CONTENT, JUNK), Buffer.alloc(64));
    expect(await isWholly(packing, Rope.of(stream), new Job())).toBe(true);
    expect(await isWholly(packing, Rope.of(join(stream, hex('0a'))), new Job())).toBe(false);
  });

  withTool('a magic alone starts no member, but a damaged or cut member is damage', async () => {
    const member = pack(CONTENT);
    const magic = member.subarray(0, { gzip: 3, xz: 6 }[packing] ?? 4);
    await expectWhole(packing, member, CONTENT, join(magic, JUNK));
    const spoilt = Buffer.from(member).fill(0x55, 500, 520);
    const { offset, output } = await unpacked(packing, join(member, spoilt));
    expect(offset).toBeGreaterThan(member.length + 500);
    expect(output.subarray(0, CONTENT.length)).toEqual(CONTENT);
    for (let end = magic.length; end < 70; end++) {
      const { offset } = await unpacked(packing, join(member, member.subarray(0, end)));
      expect(offset).toBe(member.length + end);
    }
    expect(await recognised(spoilt)).toBe(packing);
  });

  withTool('progress runs through all the members', async () => {
    const job = new Job();
    const seen = [];
    const stream = join(...Array(40).fill(pack(CONTENT)));
    await unpack(packing, Rope.of(stream), () => seen.push(job.progress ?? 0), job);
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    expect(seen.at(-1)).toBeGreaterThan(0.9);
  });
});

testNeeding(
  'zstd',
  'pzstd',
  'lz4',
)('skippable frames may come first and last', async () => {
  for (const packing of ['zstd', 'lz4'] as const) {
    const stream = join(SKIPPABLE, through(packing, CONTENT), SKIPPABLE, hex('502a4d18 00000000'));
    await expectWhole(packing, stream, CONTENT);
    expect(await recognised(stream)).toBe(packing);
    expect((await unpacked(packing, stream.subarray(0, -9))).error).toContain('unexpected end');
  }
  expect(await recognised(join(SKIPPABLE, gzipSync('a')))).toBeUndefined();
  const long = Buffer.alloc(5_000_000, CONTENT);
  await expectWhole('zstd', through('pzstd -1 -p2 -c', long), long);
});

testNeeding('xz')('zeros between streams of xz come in fours', async () => {
  const stream = through('xz', CONTENT);
  await expectWhole('xz', stream, CONTENT, join(Buffer.alloc(6), stream));
});

testNeeding('lz4')('a legacy LZ4 frame ends where no block follows', async () => {
  const stream = through('lz4 -l', CONTENT);
  for (const tail of ['b80b0000', '01000000 00', '10000000 ff', '20000000' + '00'.repeat(40)])
    await expectWhole('lz4', stream, CONTENT, hex(tail));
  await expectWhole('lz4', join(stream, stream.subarray(4), stream), join(CONTENT, CONTENT, CONTENT));
  const full = Buffer.alloc(8 << 20, CONTENT);
  await expectWhole('lz4', through('lz4 -l', full), full, join(hex('00008000'), JUNK));
});

test('damage to DEFLATE is placed at its byte, unless the caller would fail fast', async () => {
  for (const content of [CONTENT, mixedBytes(900_000)]) {
    const sound = deflateRawSync(content, { finishFlush: constants.Z_SYNC_FLUSH });
    const stream = join(sound, hex('07'), JUNK);
    const [exact, fast] = [
      await unpacked('deflate', stream),
      await unpacked('deflate', stream, { failsFast: true }),
    ];
    expect([exact.offset, exact.output.equals(content)]).toEqual([sound.length + 1, true]);
    expect(fast.error).toBe(exact.error);
    expect(fast.output.length).toBeLessThan(content.length);
  }
});

describe('base64', () => {
  test('has either alphabet, lines of any length and ending, and padding or none', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.nat(9), fc.nat(20_000)),
        fc.constantFrom('base64', 'base64url'),
        fc.integer({ min: 1, max: 80 }),
        fc.constantFrom('', '\n', '\r\n'),
        fc.constantFrom('', '\n', '\r\n', '\n\nQUJD', '" ', '\r'),
        async (size, alphabet, width, ending, tail) => {
          const content = seededBytes(size + 1, size);
          const lines = content.toString(alphabet).match(new RegExp(`.{1,${width}}`, 'g'));
          await expectWhole('base64', Buffer.from(lines.join(ending)), content, Buffer.from(tail));
        },
      ),
    ));

  test.each([
    ['QQ==QQ==', { length: 4, output: 'A' }],
    ['QUJD=', { length: 4, output: 'ABC' }],
    ['Pz8/\n-----END', { length: 4, output: '???' }],
    ['', { length: 0, output: '' }],
    ['QUJDR', { error: expect.stringContaining('unexpected end'), offset: 5, output: 'ABC' }],
    ['QUJDRA=.', { error: expect.stringContaining('not whole'), offset: 7, output: 'ABCD' }],
    ['.QUJD', { error: expect.stringContaining('does not start'), offset: 0, output: '' }],
  ])('%j', async (text, expected) => {
    const outcome = await unpacked('base64', Buffer.from(text));
    expect({ ...outcome, output: String(outcome.output) }).toEqual(expected);
  });

  test('is a whole selection with or without a final newline, and is never guessed', async () => {
    const wholly = (text: string) => isWholly('base64', Rope.of(Buffer.from(text)), new Job());
    const texts = ['QUJD', 'QUJD\r\n', 'QUJD\n\n', 'QUJD QUJD', 'QUJDR'];
    expect(await Promise.all(texts.map(wholly))).toEqual([true, true, false, false, false]);
    expect(await recognised(Buffer.from('QUJD'))).toBeUndefined();
  });
});

describe('recognition', () => {
  test('any stream of zlib is known, and bare DEFLATE may start', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(3000), fc.nat(9), fc.nat(4), fc.nat(6), async (size, level, strategy, bits) => {
        const stream = deflateSync(mixedBytes(size, size), { level, strategy, windowBits: 9 + bits });
        expect(await recognised(join(stream, JUNK))).toBe('zlib');
        expect(mayStart('deflate', stream.subarray(2))).toBe(true);
      }),
    ));

  testNeeding('xz')('lzma and zlib are known when they are empty, cut, or damaged further on', async () => {
    const packers = { lzma: (bytes) => through('xz -Flzma', bytes), zlib: deflateSync };
    for (const [packing, pack] of Object.entries(packers)) {
      const stream = pack(CONTENT);
      for (const bytes of [pack(hex('')), stream.subarray(0, 100), Buffer.from(stream).fill(9, 400)])
        expect(await recognised(bytes)).toBe(packing);
    }
  });

  test('noise and text are nothing, even after a header', async () => {
    const noise = seededBytes(100_000, 5);
    for (const header of ['', '789c', '5d00008000 ffffffffffffffff 00'])
      for (let at = 0; at < noise.length; at += 500)
        expect(await recognised(join(hex(header), noise.subarray(at, at + 500)))).toBeUndefined();
    for (const text of ['', 'x^2 + y^2 = z^2, as is well known', 'BZh9 is how bzip2 starts', '\0'.repeat(99)])
      expect(await recognised(Buffer.from(text))).toBeUndefined();
  });
});
