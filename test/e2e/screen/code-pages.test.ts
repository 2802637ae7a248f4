import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { batch } from '../../support/program.js';
import { hex, scratchFile } from '../../support/scratch.js';
import { ctrl, KEYS, pasted, startEditor } from '../../support/terminal.js';

const CYRILLIC = hex('cff0e8e2e5f2');

test('the dialog filters, previews the bytes in the page under its cursor, and sets it', async () => {
  const terminal = await startEditor([scratchFile(CYRILLIC)]);
  terminal.press('P');
  await terminal.shows('in use');
  terminal.press('koi8');
  await terminal.shows('оПХБЕР');
  terminal.press(ctrl('u'), 'windows cyr');
  await terminal.shows('Привет');
  await terminal.hides('koi8');
  terminal.press(KEYS.enter);
  await terminal.shows(/CF F0 E8 E2 E5 F2 +Привет/);
});

test('typing and paste use the page, and a character that it lacks is refused by name', async () => {
  const path = scratchFile(new Uint8Array(6));
  const terminal = await startEditor([path, '--codepage', 'cp1251']);
  terminal.press(KEYS.tab, 'При', pasted('вет'), 'é');
  await terminal.shows('cp1251 has no "é" (U+00E9)');
  terminal.press(ctrl('s'), ctrl('q'));
  await terminal.exited();
  expect(readFileSync(path)).toEqual(CYRILLIC);
});

test.each([
  ['utf-8', Buffer.from('日'), 80, []],
  ['shift-jis', hex('93fa'), 78, []],
  ['utf-8', Buffer.from('日'), 120, ['-e', 'inspector']],
])(
  'in %s a wide character on the last byte of a row is shown (case %#)',
  async (page, wide, columns, flags) => {
    const rest = Buffer.from(`${'.'.repeat(17 - wide.length)}Z`.padEnd(4096, '.'));
    const path = scratchFile(Buffer.concat([Buffer.from('A'.repeat(15)), wide, rest]));
    const terminal = await startEditor([path, '--codepage', page, ...flags], { columns, rows: 40 });
    if (flags.length > 0) await terminal.shows('Inspector');
    await terminal.shows('AAAAAAA日');
    const rowOf = (text: string) => terminal.lines().find((line) => line.includes(text));
    await terminal.until(() => expect(rowOf('Z..')!.indexOf('Z..')).toBe(rowOf('41 41')!.indexOf('AAAAAAA')));
  },
);

test('combining, bidirectional and control characters keep their columns, and never reach the terminal', async () => {
  const rows = ['e\u0301', '\u202e', '\x1b[2J', '\u009b', '\u200d', 'שלום'];
  const padded = rows.map((text) => `${text}${'.'.repeat(15 - Buffer.byteLength(text))}|`);
  const terminal = await startEditor([scratchFile(padded.join('')), '--codepage', 'utf-8']);
  const ends = () => terminal.lines().flatMap((line) => (line.includes('|') ? line.indexOf('|') : []));
  await terminal.until(() => expect(ends()).toEqual(rows.map(() => ends()[0] ?? 0)));
  expect(terminal.raw()).not.toMatch(/\u0301|\u202e|\u009b|\u200d/);
});

test('any page is a prefix for data', () => {
  const { bytes } = batch(
    scratchFile(''),
    ['write ebcdic:Hi', 'write sjis:日', 'write utf16be:é'],
    ['-o', '-'],
  );
  expect(bytes).toEqual(hex('c889 93fa 00e9'));
});
