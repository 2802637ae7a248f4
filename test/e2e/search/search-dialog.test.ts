import { readFileSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hex, scratchFile } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const TEXT = 'one Cat, two cats, no dog, one more cat.';
const { tab, shiftTab, enter, esc, up, down, f3 } = KEYS;

type Terminal = Awaited<ReturnType<typeof startEditor>>;

/** The text of the first row of bytes that is marked as hits, which are underlined. */
function marked(terminal: Terminal) {
  const y = terminal.lines().findIndex((line) => line.includes('00000000'));
  const line = terminal.lines()[y];
  const x = line.indexOf('one Cat');
  return [...line.slice(x, x + 16)].filter((_, index) => terminal.cell(x + index, y).isUnderline()).join('');
}

test('the dialog shows the bytes and marks the hits as one types; the search wraps round', async () => {
  const terminal = await startEditor([scratchFile(TEXT)]);
  terminal.press(down, ctrl('f'), '43 6? ??');
  await terminal.shows(/Looks for +43 6\? \?\? +\(3 bytes\)/);
  await terminal.until(() => expect(marked(terminal)).toBe('Cat'));
  terminal.press(ctrl('u'), 'cat', tab, 't', tab, ' ');
  await terminal.until(() => expect(marked(terminal)).toBe('Catcat'));
  terminal.press(enter);
  await terminal.shows('[0x24-0x26]');
  terminal.press(f3);
  await terminal.shows('Wrapped round to the start');
  await terminal.shows('[0x4-0x6]');
  terminal.press(ctrl('f'), enter);
  await terminal.shows('[0xD-0xF]');
  terminal.press('N');
  await terminal.shows('[0x4-0x6]');
  terminal.press(ctrl('f'), 'dog', enter, ctrl('f'), 'x', up, up);
  await terminal.shows(/Find +cat/);
});

test('a bad pattern leaves the dialog filled in, and a range shows how it was read', async () => {
  const terminal = await startEditor([scratchFile(TEXT)]);
  terminal.press('/', enter);
  await terminal.shows('the pattern is empty');
  terminal.press('6f6', enter);
  await terminal.shows('odd number of hex digits');
  await terminal.shows(/Find +6f6/);
  terminal.press('e', tab.repeat(6), '10..20');
  await terminal.shows('16 bytes from 0x10 = 16');
  terminal.press(enter);
  await terminal.shows('[0x1B-0x1C]');
});

test('the table lists the hits, goes to one, follows edits and bookmarks them', async () => {
  const terminal = await startEditor([scratchFile(TEXT)]);
  terminal.press(ctrl('f'), 'regex:[Cc]ats?', shiftTab, enter);
  await terminal.shows('3 hits');
  await terminal.shows(/0xD +4 +63 61 74 73 +cats, no dog/);
  terminal.press(down, enter);
  await terminal.shows('[0xD-0x10]');
  terminal.press(command('insert 0000'), command('search-hits'));
  await terminal.shows(/0xF +4 +63 61 74 73/);
  terminal.press('a');
  await terminal.shows('Bookmarked 3 hits');
});

test('replace takes one hit at a time or all, and all is one undo step', async () => {
  const file = scratchFile(TEXT);
  const terminal = await startEditor([file]);
  terminal.press(ctrl('r'), 'text:at', tab, 'text:ow', enter, f3, enter);
  await terminal.shows('two cow');
  terminal.press(shiftTab, 'text:one', tab, '31', shiftTab, shiftTab, enter);
  await terminal.shows('4 bytes shorter');
  terminal.press('r');
  await terminal.shows('Replaced 2 hits');
  terminal.press(ctrl('s'));
  await terminal.until(() => expect(readFileSync(file, 'utf8')).toBe('1 Cat, two cows, no dog, 1 more cat.'));
  terminal.press(ctrl('z'), ctrl('s'));
  await terminal.until(() => expect(readFileSync(file, 'utf8')).toBe(TEXT.replace('cats', 'cows')));
});

test('during a long search the caret moves, the table fills, and Esc cancels', async () => {
  const file = scratchFile(hex('00 cafe 00 cafe'));
  truncateSync(file, 2 ** 40);
  const terminal = await startEditor([file]);
  terminal.press(command('find beef'));
  await terminal.shows('Esc Cancel');
  terminal.press(down);
  await terminal.shows('0x8 of');
  terminal.press(esc);
  await terminal.shows('cancelled');
  terminal.press(command('find-all cafe'));
  await terminal.shows('2 hits so far');
  terminal.press(esc, command('search-hits'));
  await terminal.shows('2 hits when the search was stopped');
});

test('a regex that backtracks for ever can be typed, run and cancelled', async () => {
  const terminal = await startEditor([scratchFile('a'.repeat(200))]);
  terminal.press(ctrl('f'), 'regex:(a+)+b');
  await terminal.shows('bytes that match /(a+)+b/');
  terminal.press(enter);
  await terminal.shows('Esc Cancel');
  terminal.press(esc);
  await terminal.shows('cancelled');
});
