import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { batch, NODE, PROGRAM } from '../../support/program.js';
import { scratchFile } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const sample = () => scratchFile(new Uint8Array(256));
const listOf = (path: string) => batch(path, ['bookmark-list']).stdout;

test('keys add bookmarks and step through them; the info bar names the one at the caret', async () => {
  const path = sample();
  batch(path, ['bookmark-add header --range 0x40:4']);
  const terminal = await startEditor([path]);
  await terminal.until(() => expect(terminal.cell(11, 6).isBgDefault()).toBe(false));
  terminal.press(KEYS.down, 'm', ']');
  await terminal.shows(/0x40 of .*bookmark: header/);
  terminal.press('[');
  await terminal.shows(/0x10 of .*bookmark /);
});

test('the manager adds, edits, removes, restores and goes to a bookmark', async () => {
  const path = sample();
  const terminal = await startEditor([path]);
  terminal.press('M');
  await terminal.shows('No bookmarks yet');
  terminal.press('a', 'first', KEYS.enter, 'a', 'second', KEYS.enter);
  await terminal.shows('Bookmarks (2)');
  terminal.press(
    'e',
    'the "last"',
    KEYS.enter,
    KEYS.left,
    'e',
    '8',
    KEYS.enter,
    KEYS.left,
    'e',
    '80',
    KEYS.enter,
  );
  terminal.press(KEYS.left, KEYS.left, 'e', '#FF8800', KEYS.enter);
  await terminal.shows(/0x80 +8 +the "last" +none +#ff8800/);
  terminal.press(ctrl('a'), KEYS.delete);
  await terminal.shows('No bookmarks yet');
  terminal.press('u', KEYS.end, KEYS.enter);
  await terminal.shows(/0x80 of .*bookmark: the "last"/);
  expect(listOf(path)).toBe('0x00000000 1 first\n0x00000080 8 the "last"\n');
});

test('after a hang-up with unsaved edits, the bookmarks fit the file, and move again on recovery', async () => {
  const path = sample();
  const terminal = await startEditor([path]);
  terminal.press(command('insert 00000000'), command('goto 0x14'), command('bookmark-add kept'));
  await terminal.shows('bookmark: kept');
  terminal.pty.kill('SIGHUP');
  await terminal.exited();
  expect(listOf(path)).toBe('0x00000010 1 kept\n');
  expect(batch(path, ['bookmark-list'], ['--recover']).stdout).toBe('0x00000014 1 kept\n');
});

test('programs that add bookmarks at the same time lose none', async () => {
  const path = sample();
  const offsets = [0, 1, 2, 3];
  const add = (offset: number) =>
    spawn(NODE, [PROGRAM, path, '--batch', '-e', `bookmark-add --range ${offset}:1`]);
  await Promise.all(offsets.map((offset) => once(add(offset), 'exit')));
  expect(listOf(path)).toBe(offsets.map((offset) => `0x0000000${offset} 1\n`).join(''));
});

test('bookmarks follow a replace-all that changes the size, and its undo', () => {
  const path = scratchFile('a-b-c-d');
  const steps = [
    'bookmark-add c --range 4:1',
    'replace-all text:- text:---',
    'bookmark-list',
    'undo',
    'bookmark-list',
  ];
  expect(batch(path, steps).stdout).toMatch(/0x00000008 1 c\n0x00000004 1 c\n$/);
});

test('writing the result over the file itself moves its bookmarks as a save does', () => {
  const path = sample();
  batch(path, ['bookmark-add a --range 8:1', 'insert 00'], ['-o', path]);
  expect(listOf(path)).toBe('0x00000009 1 a\n');
});
