import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withTags } from '../../../source/engine/annotations/add-tags.js';
import { formatText } from '../../../source/engine/annotations/format.js';
import { MarkLayers } from '../../../source/engine/annotations/mark-layers.js';
import { parseAnnotations } from '../../../source/engine/annotations/parse.js';
import { ANNOTATION_SYNTAX } from '../../../source/engine/annotations/syntax.js';
import { intersect, rangeAt } from '../../../source/engine/base/range.js';
import { escapeControls } from '../../../source/engine/base/text/terminal-text.js';
import { scratchFile } from '../../support/scratch.js';

const parse = (text: string) => parseAnnotations(text, 'notes');

test('the printed syntax is a valid file that shows every kind of line', () => {
  expect(parse(ANNOTATION_SYNTAX).slice(1)).toMatchObject([
    { address: 0n, width: 8, entries: ['File signature', { range: rangeAt(1n, 3), text: 'format name' }] },
    { address: 8n, width: 16, entries: [{ brackets: '[]', text: '' }, '- text; "quoted"'] },
    { kind: 'stop', address: 0x21n },
  ]);
});

test('blocks are sorted, a stop before a block at the same place', () => {
  const blocks = parse('  0X20 4\nlate\n0010\nearly\n-20');
  expect(blocks.map(({ kind, entries }) => entries[0] ?? kind)).toEqual([
    'preamble',
    'early',
    'stop',
    'late',
  ]);
});

test.each([
  ['1000 16', 'write 0x1000'],
  ['a000 16', 'write 0xa000'],
  ['0010 65', 'from 1 to 64'],
  ['0010 0', 'from 1 to 64'],
  ['0010 0x10', 'decimal'],
  ['0010 8 header', 'line of its own'],
  ['00g0 8', 'not a hex offset'],
  ['0x10000000000000000', 'passes 2^64'],
  ['- a list item', 'double quotes'],
  ['(3-1)', 'ends before it starts'],
  ['<1-3', 'no closing >'],
  ['{1-2-3}', 'FIRST-LAST'],
  ['[4-5] again', 'second [] tag in one block (the first is on line 2)'],
  ['"open\\"', 'not closed'],
  ['"a" b', 'follows the closing quote'],
])('%s is refused with its line', (line, cause) => {
  const read = () => parse(`0 8\n[0-1]\n${line}`);
  expect(read).toThrow(/^notes:3: /);
  expect(read).toThrow(cause);
});

test('any text that hexink writes reads back', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'0a1 ;"\\-[(\n\té'), minLength: 1 });
  fc.assert(
    fc.property(awkward, (text) => {
      const { entries } = parse(`${formatText(text)}\n[0] ${formatText(text)} ; why`)[0];
      expect(entries).toMatchObject([escapeControls(text), { text: escapeControls(text), comment: 'why' }]);
    }),
    { numRuns: 1000 },
  );
});

test('a range shows the marks with an end in it, and only the topmost of those that pass through', () => {
  const range = fc
    .tuple(fc.bigInt(0n, 99n), fc.bigInt(1n, 60n))
    .map(([start, length]) => rangeAt(start, length));
  fc.assert(
    fc.property(fc.array(fc.record({ range }), { size: 'medium' }), range, (marks, wanted) => {
      const labelled = marks.map((mark, index) => ({ ...mark, label: String(index) }));
      const layers = new MarkLayers(labelled);
      const all = labelled.toSorted((a, b) =>
        Number(a.range.start - b.range.start || b.range.end - a.range.end),
      );
      const through = all.filter(({ range }) => range.start < wanted.start && range.end > wanted.end);
      const showing = all.filter(
        (mark) => intersect(mark.range, wanted) && !through.slice(0, -1).includes(mark),
      );
      expect(layers.showingIn(wanted).map(({ label }) => label)).toEqual(showing.map(({ label }) => label));
      const over = all.filter((mark) => intersect(mark.range, rangeAt(wanted.start, 1)));
      expect(layers.labelsOver(wanted.start, 3)).toEqual(
        over
          .map(({ label }) => label)
          .reverse()
          .slice(0, 3),
      );
    }),
  );
});

async function amended(content: Uint8Array | string, start: bigint) {
  const path = scratchFile(content, 'notes');
  return Buffer.from(withTags(path, [rangeAt(start, 2)], 'new', 16));
}

const MINE = '; mine\n0000 8  ; head\n  [0-1] magic\n\n; the body\n0x200\n  Body';

test('a tag joins the block that it lies in, with free brackets and its indentation', async () => {
  expect(String(await amended(MINE, 4n))).toBe(
    MINE.replace('magic\n', 'magic\n  (0x00000004-0x00000005) new\n'),
  );
  expect(String(await amended(MINE, 0x200n))).toBe(`${MINE}\n  [0x00000200-0x00000201] new\n`);
});

test('a distant tag gets a block, placed before the comments of the next', async () => {
  const block = '\n0x00000100 8\n  [0x00000100-0x00000101] new\n';
  expect(String(await amended(MINE, 0x100n))).toBe(MINE.replace('magic\n', `magic\n${block}`));
});

test('a full block is followed by another', async () => {
  const blocks = parse(String(await amended('0 8\n[0]\n(1)\n<2>\n{3}\n', 0n)));
  expect(blocks.map(({ entries }) => entries.length)).toEqual([0, 4, 1]);
});

test('a file from Windows keeps its encoding and line ends', async () => {
  const windows = (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  const expected = windows(String(await amended(MINE, 4n)));
  expect(await amended(windows(MINE), 4n)).toEqual(expected);
  expect(await amended(windows(MINE).swap16(), 4n)).toEqual(expected.swap16());
});

test('a broken file is not added to', async () => {
  await expect(amended('0 99', 0n)).rejects.toThrow('notes:1');
});
