import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAnnotations } from '../../../source/engine/annotations/parse.js';
import { PlacedAnnotations } from '../../../source/engine/annotations/placed.js';
import { UnreadableError } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { MAX_SIZE } from '../../../source/engine/base/range.js';
import { codePage } from '../../../source/engine/base/text/code-page.js';
import { addressesFrom } from '../../../source/engine/document/byte-source.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { writeAnnotatedDump } from '../../../source/engine/dump/annotated.js';
import { Dumper } from '../../../source/engine/dump/dumper.js';
import { ropeFeed, type Feed } from '../../../source/engine/dump/feed.js';
import { defaultStyle, rowLayout } from '../../../source/engine/dump/layout.js';
import { plainRowKernel, rowKernel } from '../../../source/engine/dump/row-kernel.js';
import { textPaper } from '../../../source/engine/dump/text-paper.js';
import { trickle, written } from '../../support/feeds.js';
import { seededBytes } from '../../support/scratch.js';

const range = { start: 0n, end: MAX_SIZE };

const withRepeats = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 40 }), fc.nat(400)), { maxLength: 12 })
  .map((parts) => Buffer.concat(parts.flatMap(([bytes, run]) => [bytes, Buffer.alloc(run, bytes[0])])));

function annotated(feed: Feed, text = '', { page = 'ascii', colored = false, group = 1, base = 0n } = {}) {
  return written(async (sink) => {
    const paper = textPaper(sink, colored);
    const style = { ...defaultStyle('hexink'), codePage: codePage(page), group };
    const annotations = new PlacedAnnotations(parseAnnotations(text, 'notes'), addressesFrom(base));
    await writeAnnotatedDump(
      feed,
      annotations,
      paper,
      { range, style, width: 16, collapse: true },
      new Job(),
    );
    await paper.finish();
  });
}

test('the kernel, fed in drips, writes what the plain twin does', async () => {
  const cases = fc.record({
    bytes: withRepeats,
    dialect: fc.constantFrom('hexink', 'hexink', 'xxd', 'hexdump'),
    width: fc.integer({ min: 1, max: 100 }),
    group: fc.integer({ min: 1, max: 9 }),
    room: fc.array(fc.nat(8), { maxLength: 20 }),
    page: fc.constantFrom('ascii', 'ascii', 'cp437', 'utf-8'),
    base: fc.constantFrom(0n, 0xffffff80n, 1n << 63n),
    upperCase: fc.boolean(),
    colored: fc.boolean(),
    collapse: fc.boolean(),
    step: fc.integer({ min: 1, max: 700 }),
  });
  await fc.assert(
    fc.asyncProperty(
      cases,
      async ({ bytes, dialect, width, room, page, base, colored, collapse, step, ...style }) => {
        const layout = rowLayout(
          { ...defaultStyle(dialect), ...style, codePage: codePage(page) },
          width,
          room,
        );
        const dump = (feed: Feed, kernel: ReturnType<typeof rowKernel>) =>
          written(async (sink) => {
            const paper = textPaper(sink, colored);
            const options = { range, addresses: addressesFrom(base), collapse, kernel };
            await new Dumper(feed, paper, options, new Job()).write(range, layout);
            await paper.finish();
          });
        expect(await dump(trickle(bytes, step), rowKernel(2048))).toBe(
          await dump(trickle(bytes), plainRowKernel()),
        );
      },
    ),
    { numRuns: 300 },
  );
});

test('repeats collapse, but the last row always shows', async () => {
  const offsets = async (length: number) => (await annotated(trickle(Buffer.alloc(length)))).match(/^\S+/gm);
  expect(await offsets(32)).toEqual(['00000000', '00000010']);
  expect(await offsets(48)).toEqual(['00000000', '*', '00000020']);
  expect(await offsets(1_000_003)).toEqual(['00000000', '*', '000f4240']);
});

test('blocks start rows, tags bracket bytes across rows, and a stop ends the dump until a block', async () => {
  const notes = ['Title', '0 4', 'Head', '(1-2) two', '[3-5]', '-7', '0x10 2', '<10> one', '-12'].join('\n');
  expect(await annotated(trickle(Buffer.from('abcdefghijklmnopqrstuvwxyz')), notes)).toBe(
    `Title

Head
(1-2) two
00000000  61(62 63)[64  abcd
00000004  65 66]67      efg

<10> one
00000010 <71>72  qr
`,
  );
});

test('any tags leave every byte shown once, bracketed rightly and in its column', async () => {
  const tag = fc.tuple(fc.nat(79), fc.nat(79)).map((ends) => ends.toSorted((a, b) => a - b));
  const kinds = ['()', '<>', '[]', '{}'];
  await fc.assert(
    fc.asyncProperty(fc.tuple(tag, tag, tag, tag), fc.integer({ min: 1, max: 4 }), async (tags, group) => {
      const bytes = Buffer.from(Array.from({ length: 80 }, (_, index) => 0x80 + index));
      const lines = tags.map(
        (ends, at) => kinds[at][0] + ends.map((end) => end.toString(16)).join('-') + kinds[at][1],
      );
      const text = await annotated(trickle(bytes, 7), `0 10\n${lines.join('\n')}`, { group });
      const rows = text.trimEnd().split('\n');
      expect(new Set(rows.map((row) => row.replace(/[^\da-f.]/g, ' ').replace(/\w/g, 'x'))).size).toBe(1);
      const hex = rows.map((row) => row.slice(8)).join('');
      for (const [at, [first, last]] of tags.entries()) {
        const inside = hex.slice(hex.indexOf(kinds[at][0]), hex.indexOf(kinds[at][1]));
        expect(inside.replace(/\W/g, '')).toBe(bytes.toString('hex', first, last + 1));
      }
      const colored = await annotated(trickle(bytes), `0 10\n${lines.join('\n')}`, { group, colored: true });
      expect(colored.replace(/\x1b\[[\d;]*m/g, '')).toBe(text);
    }),
  );
});

test('a bracket is never collapsed away', async () => {
  expect(await annotated(trickle(Buffer.alloc(4096)), '0 2\n[400-801]')).toBe(
    '00000000  00 00  ..\n*\n00000400 [00 00  ..\n*\n00000800  00 00] ..\n*\n00000ffe  00 00  ..\n',
  );
});

test('under a base, annotations hold addresses', async () => {
  const text = await annotated(trickle(Buffer.from('abcd')), '0x8002 2\n[8003]', { base: 0x8000n });
  expect(text.split('\n')[1]).toBe('00008002  63[64] cd');
});

test('a wide character on the last byte of a row is shown', async () => {
  const text = await annotated(trickle(Buffer.from('abc日本'), 1), '0 4', { page: 'utf-8' });
  expect(text).toMatch(/abc日\n.* {4}本\n/);
});

test('control codes in a note are spelled out', async () => {
  expect(await annotated(trickle(seededBytes(1)), '0 1\nred\x1b[31m')).toMatch(/^red\\x1b\[31m\n/);
});

test('a gap is named and passed over', async () => {
  const gap = { start: 2n, end: 1n << 40n };
  const content = Rope.over({
    size: gap.end + 2n,
    read(offset, target) {
      if (offset < gap.end && offset + BigInt(target.length) > gap.start)
        throw new UnreadableError(gap, 'no', true);
      target.fill(0x41);
    },
  });
  expect(await annotated(ropeFeed(content), '0 2')).toBe(
    '00000000  41 41  AA\n00000002  no data for 1,099,511,627,774 bytes\n10000000000  41 41  AA\n',
  );
});
