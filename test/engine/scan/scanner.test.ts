import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { Cancelled, UnreadableError } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { CHUNK_SIZE } from '../../../source/engine/scan/probe-matcher.js';
import { findsAround, LOOK_BACK, scan } from '../../../source/engine/scan/scanner.js';
import { WasteBudget } from '../../../source/engine/scan/waste.js';
import { TemplateLibrary } from '../../../source/engine/templates/library.js';
import { imageOf, noise, sample, scanned } from '../../support/scanning.js';
import { hex, PYTHON, scratchFile, testNeeding } from '../../support/scratch.js';
import { definitionOf, library } from '../../support/templates.js';

const PNG = sample('png.bin');
const TEXT = Buffer.from(readFileSync('LICENSE', 'utf8').repeat(3));
const GZIP = gzipSync(TEXT);

const unreadable = (size: bigint, isGap: boolean) =>
  Rope.over({
    size,
    read(start) {
      throw new UnreadableError({ start, end: size }, 'bad sector', isGap);
    },
  });

/** `BOX1`, a size, and so many bytes. */
const BOX = [
  { name: 'magic', type: 'string', size: 4 },
  { name: 'size', type: 'uint32' },
  { name: 'body', type: 'bytes', size: 'size' },
];

function box(body: Uint8Array) {
  const head = Buffer.from('BOX1....');
  head.writeUInt32LE(body.length, 4);
  return Buffer.concat([head, body]);
}

function withBoxes(...roots: object[]) {
  const own = new TemplateLibrary();
  for (const root of roots)
    own.add(definitionOf(BOX, { TemplateName: 'box', Signature: "text(0, 4) == 'BOX1'", ...root }));
  return own;
}

describe('streams', () => {
  testNeeding(
    'gzip',
    'xz',
    'zstd',
    'bzip2',
    'lz4',
  )('those of the real tools have their exact sizes', async () => {
    const packed = (line: string) => execFileSync('sh', ['-c', line], { input: TEXT });
    const sized = (stream: Buffer) => (stream.writeBigUInt64LE(BigInt(TEXT.length), 5), stream);
    const { bytes, lines } = imageOf([
      ...['gzip', 'xz', 'zstd', 'bzip2', 'lz4'].map((tool) => [tool, packed(tool)]),
      ['lz4', packed('lz4 -l')],
      ['xz', Buffer.concat([packed('xz'), packed('xz --x86 --lzma2')])],
      ...['-0', '-6', '--lzma1=dict=96k', '--lzma1=dict=32M,lc=0,lp=0,pb=0'].map((flag) => [
        'lzma',
        packed(`xz -Flzma ${flag}`),
      ]),
      ['lzma', sized(packed('xz -Flzma'))],
      ['lzma', sized(packed('xz -Flzma --lzma1=lc=1,lp=2,pb=2'))],
      ...[0, 1, 2, 6, 9].map((level) => ['zlib', deflateSync(TEXT, { level })]),
    ]);
    expect(await scanned(bytes)).toMatchObject({ lines, warnings: [], limits: [] });
  });

  test('a gzip is described by its name and its content, and members in a row are one', async () => {
    const named = Buffer.concat([hex('1f8b0808 00000000 0003'), Buffer.from('a.txt\0'), GZIP.subarray(10)]);
    const { lines, descriptions } = await scanned(Buffer.concat([named, GZIP]));
    expect(lines).toEqual([`gzip 0+${named.length + GZIP.length}`]);
    expect(descriptions).toEqual([
      `gzip stream of ${(2 * TEXT.length).toLocaleString('en')} bytes, named "a.txt"`,
    ]);
  });

  test('a damaged one is no find but a warning, and the sound members before it are a find', async () => {
    const cut = gzipSync(noise(5000)).subarray(0, 4000);
    const alone = await scanned(Buffer.concat([noise(16), cut]));
    expect(alone.lines).toEqual([]);
    expect(alone.warnings).toEqual([
      expect.stringMatching(/^gzip at 0x00000010: .*damaged.*after 4,000 bytes/),
    ]);
    const after = await scanned(Buffer.concat([GZIP, GZIP, cut]));
    expect(after.lines).toEqual([`gzip 0+${2 * GZIP.length}`]);
    expect(after.warnings.length).toBe(1);
  });

  test('many damaged ones take few lines', async () => {
    const bad = gzipSync(noise(2000)).fill(0, 2015);
    const { warnings } = await scanned(imageOf(Array(15).fill(['', bad])).bytes);
    expect(warnings.slice(10)).toEqual(['5 more streams could not be decoded']);
  });
});

test.each([
  ['random bytes', () => noise(48 << 20)],
  ['zeros', () => Buffer.alloc(1 << 20)],
  ['erased flash', () => Buffer.alloc(1 << 20, 0xff)],
  ['text', () => Buffer.concat(readdirSync('templates').map((name) => readFileSync(`templates/${name}`)))],
  ['nothing', () => Buffer.alloc(0)],
])('there is no find in %s', async (_, make) => {
  expect(await scanned(make())).toMatchObject({ lines: [], warnings: [], limits: [] });
});

describe('the pass', () => {
  test('finds a mark on either side of the end of a chunk, and across it', async () => {
    for (let offset = CHUNK_SIZE - 9; offset <= CHUNK_SIZE + 1; offset++) {
      const { lines } = await scanned(Buffer.concat([Buffer.alloc(offset), PNG]));
      expect(lines).toEqual([`png ${offset}+${PNG.length}`]);
    }
  });

  test('keeps the order where a mark lies far into its format, in a later chunk', async () => {
    const far = box(Buffer.concat([GZIP, Buffer.alloc(32761 - GZIP.length), Buffer.from('FAR!')]));
    const start = CHUNK_SIZE - 20_000;
    const own = withBoxes({ Signature: "text(32769, 4) == 'FAR!'" });
    const { lines } = await scanned(Buffer.concat([Buffer.alloc(start), far]), {}, own);
    expect(lines).toEqual([`box ${start}+${far.length}`, `gzip ${start + 8}+${GZIP.length}`]);
    expect((await scanned(far.subarray(1), {}, own)).lines).toEqual([`gzip 7+${GZIP.length}`]);
  });

  test('steps over gaps and unreadable bytes, also past 4 GiB, and warns only of the latter', async () => {
    const pieces = [
      Rope.of(PNG),
      unreadable(5n << 30n, true),
      Rope.of(GZIP),
      unreadable(512n, false),
      Rope.of(PNG),
    ];
    const { lines, warnings } = await scanned(pieces.reduce((all, piece) => all.concat(piece)));
    const at = 5 * 2 ** 30 + PNG.length;
    expect(lines).toEqual([
      `png 0+${PNG.length}`,
      `gzip ${at}+${GZIP.length}`,
      `png ${at + GZIP.length + 512}+${PNG.length}`,
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^skipped 512 unreadable bytes.*bad sector/)]);
  });

  test('finds nothing across a leap of the addresses', async () => {
    const leap = BigInt(GZIP.length + 100);
    const addresses = { toAddress: (at: bigint) => (at < leap ? at : at + 4096n), toOffset: () => undefined };
    expect((await scanned(Buffer.concat([GZIP, PNG, PNG]), { addresses })).lines).toEqual([
      `gzip 0+${GZIP.length}`,
      `png ${GZIP.length + PNG.length}+${PNG.length}`,
    ]);
  });

  test('gives what starts in a range, however far it reaches', async () => {
    const { bytes, offsets, lines } = imageOf(Array(3).fill(['gzip', GZIP]));
    const starts = { start: BigInt(offsets[0] + 1), end: BigInt(offsets[1] + 1) };
    expect((await scanned(bytes, { starts })).lines).toEqual([lines[1]]);
  });

  test('gives the same without WebAssembly', async () => {
    vi.stubEnv('HEXINK_NO_WASM', '1');
    const { bytes, lines } = imageOf([
      ['png', PNG],
      ['gzip', GZIP],
    ]);
    expect((await scanned(bytes).finally(() => vi.unstubAllEnvs())).lines).toEqual(lines);
  });

  test('can be stopped and cancelled', async () => {
    const content = Rope.of(imageOf(Array(3).fill(['png', PNG])).bytes);
    const [options, job, stop] = [{ warn: console.error }, new Job(), vi.fn(() => 'stop' as const)];
    await scan(content, library, options, job, stop);
    expect(stop).toHaveBeenCalledOnce();
    await expect(scan(content, library, options, job, () => job.cancel())).rejects.toThrow(Cancelled);
  });
});

describe('finds within finds', () => {
  test('the data of a PNG and the stored bytes of a stream are none', async () => {
    const stored = gzipSync(PNG, { level: 0 });
    const { bytes, lines } = imageOf([
      ['png', PNG],
      ['gzip', stored],
      ['squashfs', sample('squashfs.bin')],
    ]);
    expect((await scanned(bytes)).lines.map((line) => line.split('+')[0])).toEqual(
      lines.map((line) => line.split('+')[0]),
    );
  });

  test('one that passes the end of the outer one counts only if it is of another format', async () => {
    const cutAround = async (inner: Buffer) => {
      const bytes = Buffer.concat([box(inner.subarray(0, 40)), inner.subarray(40)]);
      return (await scanned(bytes, {}, withBoxes({}))).lines;
    };
    expect(await cutAround(GZIP)).toEqual(['box 0+48', `gzip 8+${GZIP.length}`]);
    expect(await cutAround(box(noise(100)))).toEqual(['box 0+48']);
  });

  testNeeding('tar')('a member of a tar is one, but not its later headers', async () => {
    const path = scratchFile(PNG);
    const tar = execFileSync('tar', ['-cP', '-b1', '--hard-dereference', path, path]);
    const second = 1024 + Math.ceil(PNG.length / 512) * 512;
    expect((await scanned(tar)).lines).toEqual([
      `tar 0+${tar.length}`,
      `png 512+${PNG.length}`,
      `png ${second}+${PNG.length}`,
    ]);
  });

  test('those around an offset come outermost first', async () => {
    const content = Rope.of(Buffer.concat([PNG, box(Buffer.concat([PNG, GZIP, PNG]))]));
    const around = async (rope: Rope, offset: number | bigint) =>
      (await findsAround(rope, withBoxes({}), BigInt(offset), new Job())).map(({ format }) => format);
    expect(await around(content, 2 * PNG.length + 8)).toEqual(['box', 'gzip']);
    expect(await around(content, 2 * PNG.length + 7)).toEqual(['box', 'png']);
    expect(await around(content, PNG.length)).toEqual(['box']);
    expect(await around(unreadable(2n * LOOK_BACK, true).concat(content), 2n * LOOK_BACK)).toEqual(['png']);
  });

  test('nesting ends at its limit, which is named', async () => {
    const nested = Array.from({ length: 40 }).reduce(box, noise(8));
    const { lines, limits } = await scanned(nested, {}, withBoxes({}));
    expect(lines.length).toBe(17);
    expect(limits).toEqual(['box at 0x00000080: nesting passes the limit of 16 levels']);
  });
});

describe("users' templates", () => {
  test('the best of those that fit is taken, and one that does not parse gives way', async () => {
    const own = withBoxes({ TemplateName: 'high', Priority: 2 }, { TemplateName: 'low', Priority: 1 });
    own.add(
      definitionOf([{ name: 'all', type: 'bytes', size: 9999 }], {
        Priority: 3,
        Signature: "text(0, 3) == 'BOX'",
      }),
    );
    expect((await scanned(box(noise(9)), {}, own)).lines).toEqual(['high 0+17']);
  });

  test('a .ksy is looked for by its contents', async () => {
    const own = new TemplateLibrary();
    own.load(
      scratchFile(
        'meta: {id: note}\nseq: [{id: a, contents: NOTE}, {id: n, type: u1}, {id: b, size: n}]',
        'note.ksy',
      ),
    );
    const { bytes, lines } = imageOf([['note', Buffer.from('NOTE\x03abc')]]);
    expect((await scanned(bytes, {}, own)).lines).toEqual(lines);
  });

  test('none is compiled before it has a candidate', async () => {
    const own = new TemplateLibrary();
    const spies = own.entries.map((entry) => [entry.name, vi.spyOn(entry, 'template', 'get')] as const);
    await scanned(Buffer.concat([PNG, GZIP]), {}, own);
    expect(spies.filter(([, spy]) => spy.mock.calls.length > 0).map(([name]) => name)).toEqual(['png']);
  });
});

describe('depth', () => {
  const wrapped = (bytes: Uint8Array, times: number) =>
    Array.from({ length: times }).reduce((inner) => gzipSync(inner), bytes);

  test('each level is entered, and what follows a stream comes after its content', async () => {
    const inner = deflateSync(Buffer.concat([noise(3), PNG]));
    const outer = gzipSync(Buffer.concat([noise(2 << 20), inner]));
    const bytes = Buffer.concat([noise(5), outer, PNG]);
    const all = [
      `gzip 5+${outer.length}`,
      `zlib 5/2097152+${inner.length}`,
      `png 5/2097152/3+${PNG.length}`,
      `png ${5 + outer.length}+${PNG.length}`,
    ];
    expect((await scanned(bytes, { depth: 1 })).lines).toEqual(all.toSpliced(2, 1));
    expect(await scanned(bytes, { depth: 99 })).toMatchObject({ lines: all, limits: [] });
  });

  testNeeding(PYTHON)('the compressed members of a ZIP are entered, in their order', async () => {
    const script = `import sys, io, zipfile
out, data = io.BytesIO(), sys.stdin.buffer.read()
with zipfile.ZipFile(out, 'w') as z:
  for name, method in zip('abc', (8, 0, 14)): z.writestr(name, b'..' + data, method)
sys.stdout.buffer.write(out.getvalue())`;
    const zip = execFileSync(PYTHON, ['-c', script], { input: PNG });
    const shapes = async (depth: number) =>
      (await scanned(zip, { depth })).lines.map((line) => line.replace(/ \d+|\+.*/g, ''));
    expect(await shapes(0)).toEqual(['zip', 'png']);
    expect(await shapes(1)).toEqual(['zip', 'png/2', 'png', 'png/2']);
  });

  test('streams without end are given up at the limit, and the scan goes on after them', async () => {
    const endless = wrapped(Buffer.concat([wrapped(PNG, 20), noise(9), wrapped(PNG, 20)]), 1);
    const { lines, limits } = await scanned(Buffer.concat([endless, PNG]), { depth: 99 });
    expect(lines.length).toBe(18);
    expect(lines.at(-1)).toBe(`png ${endless.length}+${PNG.length}`);
    expect(limits).toEqual(['gzip at 0x00000000: nesting passes the limit of 16 levels']);
    expect((await scanned(endless, { depth: 16 })).limits).toEqual([]);
  });

  test('a bomb meets the limit, and small streams after it are still found', async () => {
    // One frame of Zstandard, each of whose blocks is 128 KiB of one byte.
    const bomb = Buffer.concat([
      hex('28b52ffd 00 58'),
      Buffer.alloc(4 << 16, hex('020010 00')),
      hex('030010 00'),
    ]);
    const { lines, limits } = await scanned(Buffer.concat([bomb, GZIP]));
    expect(lines).toEqual([`gzip ${bomb.length}+${GZIP.length}`]);
    expect(limits).toEqual([expect.stringMatching(/^zstd at 0x00000000: decoding passes the limit/)]);
  });
});

describe('false signatures', () => {
  test('a flood is given up, which is said, and hides no other format', async () => {
    let calls = 0;
    const clock = vi
      .spyOn(process, 'cpuUsage')
      .mockImplementation(() => ({ user: 10_000 * calls++, system: 0 }));
    const flood = Buffer.alloc(4 << 20, PNG.subarray(0, 8));
    const { lines, limits } = await scanned(Buffer.concat([flood, GZIP])).finally(() => clock.mockRestore());
    expect(lines).toEqual([`gzip ${flood.length}+${GZIP.length}`]);
    expect(limits).toEqual([expect.stringMatching(/^png at 0x.*false signatures/)]);
    expect(calls).toBeLessThan(1000);
  });

  test('a file right after a flood of its own signature is found', async () => {
    let calls = 0;
    const usage = vi
      .spyOn(process, 'cpuUsage')
      .mockImplementation(() => ({ user: 20_000 * calls++, system: 0 }));
    const flood = Buffer.alloc(80_000, PNG.subarray(0, 8));
    const { lines, limits } = await scanned(Buffer.concat([flood, PNG])).finally(() => usage.mockRestore());
    expect([lines, limits.length]).toEqual([[`png ${flood.length}+${PNG.length}`], 1]);
  });

  test('their budget grows with the bytes passed, and a few long failures are free', () => {
    const budget = new WasteBudget(2);
    for (let count = 0; count < 4; count++) budget.charge(0, 60_000);
    expect(budget.allows(0)).toBe(true);
    budget.charge(0, 3000);
    expect([budget.allows(0), budget.allows(1)]).toEqual([false, true]);
    budget.pass(32 << 20);
    expect(budget.allows(0)).toBe(true);
  });

  test('thousands of tiny sound streams are all found', async () => {
    const tiny = deflateSync('a');
    const { lines, limits } = await scanned(Buffer.alloc(2000 * tiny.length, tiny));
    expect([lines.length, limits]).toEqual([2000, []]);
  });
});

test('an image that is cut short does not hide the whole one after it', async () => {
  const image = sample('uimage.bin');
  const cut = image.length - 4;
  const { lines } = await scanned(Buffer.concat([image.subarray(0, cut), image]));
  expect(lines.filter((line) => line.startsWith('uimage'))).toEqual(
    [0, cut].map((at) => `uimage ${at}+${image.length}`),
  );
});
