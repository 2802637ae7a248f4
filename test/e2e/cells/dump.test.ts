import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { batch, hexink } from '../../support/program.js';
import { hex, scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';
import { startEditor } from '../../support/terminal.js';

const tool = (name: string, flags: string, file: string) =>
  execFileSync(name, [...flags.split(' '), file]).toString();
const dump = (flags: string, file: string) => hexink(['dump', file, ...flags.split(' ')]);
const VECTORS = hex('00500020 01010008 c0bf');

/** The cells of a dump whose rows are all full. */
const cellsOf = (text: string) => text.split('\n').flatMap((row) => row.slice(8, -16).match(/\S+/g) ?? []);

testNeeding('od')('cells hold the numbers that od prints', () => {
  const file = scratchFile(seededBytes(512));
  const kinds = { hex: 'x', octal: 'o', decimal: 'u', signed: 'd', float: 'f' };
  for (const [kind, letter] of Object.entries(kinds)) {
    for (const [size, order] of [
      [1, 'little'],
      [2, 'big'],
      [4, 'little'],
      [8, 'big'],
    ] as const) {
      if (kind === 'float' && size < 4) continue;
      const ours = cellsOf(
        dump(`-v -w 16 --cells ${kind} --group ${size} --byte-order ${order}`, file).stdout,
      );
      const theirs = tool('od', `-v -An -t${letter}${size} --endian=${order}`, file).match(/\S+/g)!;
      const value = (text: string) => (kind !== 'float' ? text : size === 4 ? Math.fround(+text) : +text);
      expect(ours.map(value), `${kind} ${size}`).toEqual(theirs.map(value));
    }
  }
});

testNeeding('xxd')('the xxd format matches xxd -e and xxd -b', () => {
  for (const length of [1, 35, 48]) {
    const file = scratchFile(seededBytes(length));
    for (const [ours, theirs] of [
      ['--byte-order little', '-e'],
      ['--byte-order little --group 2', '-e -g2'],
      ['--byte-order little --group 8', '-e -g8'],
      ['--byte-order little -w 8 --base 0x8000000', '-e -c8 -o0x8000000'],
      ['--cells binary', '-b'],
      ['--cells binary -w 5 --group 2', '-b -c5 -g2'],
    ])
      expect.soft(dump(`--format xxd ${ours}`, file).stdout, theirs).toBe(tool('xxd', theirs, file));
  }
});

test.each([
  [
    '--group 4 --byte-order little --base 0x8000000',
    /^08000000 {2}20005000 08000101 {5}bfc0 {11}\.P\. \.{6}\n$/,
  ],
  ['--group 4 --byte-order little -w 6', /^0+ {2}20005000 0101 {2}\.P\. \.\.\n0+6 {2}bfc00800 {7}\.{4}\n$/],
  ['--group 4 --cells decimal', /^0+ +536891392 +134217985 +49088 +\.P/],
  ['--cells float', /^0+ +1\.0868492e-19 +3\.851978e-34 +\.P.*\n0+8 +<c0bf> /],
])('dump %s', (flags, wanted) => expect(dump(flags, scratchFile(VECTORS)).stdout).toMatch(wanted));

test('with no width given, a row of any kind of cell fits 80 columns', () => {
  const file = scratchFile(seededBytes(64));
  for (const flags of ['binary', 'octal', 'signed', 'decimal --group 3', 'float', 'float --group 2']) {
    const widths = dump(`--cells ${flags}`, file)
      .stdout.split('\n')
      .map(({ length }) => length);
    expect(Math.max(...widths), flags).toSatisfy((width: number) => width > 40 && width <= 80);
  }
});

test.each([
  ['--cells float --group 3', 'use 2, 4 or 8'],
  ['--cells decimal --format xxd', 'has no decimal cells'],
  ['--cells binary --format hexdump', 'only hex bytes'],
])('dump %s is refused', (flags, message) => {
  const { status, stdout, stderr } = dump(flags, scratchFile(VECTORS));
  expect([status, stdout, stderr]).toEqual([2, '', expect.stringContaining(message)]);
});

test('the flags serve the editor, a script and its printout too', async () => {
  const [file, flags] = [scratchFile(VECTORS), ['--group', '4', '--byte-order', 'little']];
  await (await startEditor([file, ...flags])).shows('20005000 08000101');
  const { stdout } = batch(file, ['type 1', 'print', 'undo'], [...flags, '--cells', 'decimal']);
  expect(stdout).toMatch(/Offset {12}00 {9}04 .*\n(.*\n)?0+ {11}1 {2}134217985/);
});
