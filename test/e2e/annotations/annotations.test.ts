import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';
import { command, KEYS, startEditor, startInTerminal } from '../../support/terminal.js';

const WIDE = { columns: 120, rows: 24 };

test('tags are coloured and named, and follow the file through faults and renames', async () => {
  const notes = scratchFile('0 16\nHeader\n[0-3] magic\n0x10\n(11-12) size\n', 'notes');
  const editor = await startEditor([scratchFile(seededBytes(64)), '-a', notes], WIDE);
  await editor.shows(/00000000 .* Header +magic *\n.*00000010 .* size/);
  await editor.shows('magic · Header');
  const row = editor.lines().findIndex((line) => line.includes('00000010'));
  const x = editor.lines()[row].indexOf('00000010') + 10;
  expect([editor.cell(x, row).isBgDefault(), editor.cell(x + 3, row).isBgDefault()]).toEqual([true, false]);

  writeFileSync(notes, '0 16\n[0-3] magic\n[4-5] twice\n');
  await editor.shows('notes:3: a second [] tag');
  expect(editor.text()).toContain('size');
  writeFileSync(`${notes}.new`, '0x20 16\n[20-23] checksum\n');
  renameSync(`${notes}.new`, notes);
  await editor.shows(/00000020 .* checksum/);
  await editor.hides('magic');
  await editor.hides('a second [] tag');
});

test('the dialog adds the selection to the file', async () => {
  const notes = scratchFile('; mine\n0 16\n', 'notes');
  const editor = await startEditor([scratchFile(seededBytes(64)), '-a', notes, '--select', '2:4'], WIDE);
  editor.press(';', "it's the length", KEYS.enter);
  await editor.shows(/00000000 .* it's the length/);
  expect(readFileSync(notes, 'utf8')).toBe("; mine\n0 16\n[0x00000002-0x00000005] it's the length\n");
});

test('the strings table filters, and jumps to a run', async () => {
  const parts = [
    Buffer.from('the first run of text'),
    Buffer.alloc(1 << 20),
    Buffer.from('a Needle in the haystack'),
  ];
  const editor = await startEditor([scratchFile(Buffer.concat(parts))]);
  editor.press('"');
  await editor.shows(/2 runs[^]*the first run of text[^]*a Needle/);
  editor.press('needle', KEYS.enter);
  await editor.shows(/selected 24 .*0x100015/);
});

test('the print dialog writes the format that the name asks for, and asks before replacing', async () => {
  const file = scratchFile(seededBytes(2000));
  const out = join(dirname(file), 'out.html');
  const editor = await startEditor([file], { cwd: dirname(file) });
  editor.press(command('print-dialog'));
  await editor.shows('3 pages');
  editor.press('out.html', KEYS.enter);
  await editor.until(() => expect(existsSync(out)).toBe(true));
  expect(readFileSync(out, 'utf8')).toMatch(/^<!doctype html>[^]*Page 3 of 3/);
  editor.press(command('print-dialog'), 'out.html', KEYS.enter);
  await editor.shows('Replace');
});

test('a dump on a terminal is coloured, unless NO_COLOR is set', async () => {
  const file = scratchFile('text');
  for (const NO_COLOR of [undefined, '1']) {
    const terminal = startInTerminal(NODE, [PROGRAM, 'dump', file], { env: { NO_COLOR } });
    await terminal.shows('74 65 78 74');
    expect(terminal.raw().includes('\x1b[')).toBe(NO_COLOR === undefined);
  }
});
