import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { edited } from '../../support/differences.js';
import { hex, scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const A = seededBytes(0x4000).fill('landmark', 0x3000, 0x3008);
const B = edited(A, [
  { at: 0x20, remove: 1, insert: hex('aa') },
  { at: 0x1000, remove: 0, insert: Buffer.alloc(0x800, 'new') },
]);

async function startDiff(columns: number) {
  const cwd = scratchFolder();
  scratchFile(A, 'a', cwd);
  scratchFile(B, 'b', cwd);
  const terminal = await startEditor(['--diff', 'a', 'b'], { cwd, columns });
  await terminal.shows('2 differences');
  return { ...terminal, read: (name: string) => readFileSync(join(cwd, name)) };
}

test.each([80, 160])('at %i columns the views realign after an insertion', async (columns) => {
  const { press, shows, lines } = await startDiff(columns);
  press(command('diff-next'));
  await shows(/0x20 of.*1 byte changed.*diff 1 of 2/);
  press(command('diff-next'));
  await shows(/2,048 bytes missing.*diff 2 of 2/);
  await shows('newnewnew');
  press(command('goto 0x3000'));
  await shows(/00003000 .*landmark[^]*00003800 .*landmark/);
  expect(lines().filter((line) => line.includes('landmark'))).toHaveLength(columns === 80 ? 2 : 1);
});

test('a changed byte is marked on both sides, and the marks follow typing and undo', async () => {
  const { press, shows, lines, cell } = await startDiff(160);
  const y = lines().findIndex((line) => line.includes('00000020'));
  const marked = [...lines()[y]!].map((_, x) => x).filter((x) => !cell(x, y).isBgDefault());
  expect(marked).toHaveLength(6);
  press('0', '0');
  await shows('3 differences');
  press(ctrl('z'));
  await shows('2 differences');
});

test('differences are taken over from the table and by command, until the files are the same', async () => {
  const { press, shows, hides, read, until } = await startDiff(80);
  press(command('diff-dialog'));
  await shows(/replace +0x20 +1 +0x20 +1 [^]*insert +0x1000 +0 +0x1000 +2048/);
  press('a');
  await hides('replace');
  press(KEYS.enter);
  await shows('diff 1 of 1');
  press(command('diff-take'));
  await shows('This makes b 2,048 bytes shorter');
  press(KEYS.tab, KEYS.enter);
  await shows('identical');
  press(command('save-all'));
  await until(() =>
    expect([read('a'), read('b')]).toEqual(Array(2).fill(Buffer.from(A).fill(0xaa, 0x20, 0x21))),
  );
});

test('the unsaved changes are listed, and can be exported from there', async () => {
  const cwd = scratchFolder();
  scratchFile('abcdef', 'a', cwd);
  const { press, shows } = await startEditor(['a'], { cwd });
  press('58', command('changes'));
  await shows(/1 unsaved change[^]*replace +0x0 +1 +0x0 +1 +61 +58/);
  press('x');
  await shows('Export the unsaved edits');
  press('fix.ips', KEYS.enter);
  await shows('Wrote fix.ips');
  expect(readFileSync(join(cwd, 'fix.ips'), 'latin1')).toBe('PATCH\0\0\0\0\x01XEOF');
});

test('the checksum dialog shows and copies, and the histogram counts', async () => {
  const { press, shows, raw } = await startEditor([scratchFile('123456789')]);
  press(command('hash-dialog'));
  await shows(/crc32 +cbf43926[^]*md5 +25f9e794323b453885f5181f1b624d0b/);
  press(KEYS.enter);
  await shows('Copied cbf43926');
  expect(raw()).toContain(btoa('cbf43926'));
  press(command('histogram'));
  await shows(/9 bytes, 9 values, entropy 3.170[^]*31 +1 +1 +11.11%/);
});

test('the overview maps the file, marks what is in it, and jumps by command and by click', async () => {
  const share = 0x2000;
  const bytes = Buffer.concat([Buffer.alloc(10 * share), seededBytes(10 * share)]).fill(
    'needle',
    5 * share,
    5 * share + 6,
  );
  const { press, shows, lines, until } = await startEditor([scratchFile(bytes), '-e', 'overview'], {
    columns: 100,
  });
  await shows(/········ zero[^]*████████ mix/);
  press(command('overview-next'));
  await shows('0x2000 of');
  press('ff', command('goto 0x4000'), command('bookmark-add'), command('find text:needle'));
  await until(() =>
    expect(
      lines()
        .slice(2, 8)
        .map((line) => line.slice(96).trim()),
    ).toEqual(['', 'e', 'b', '', '', 'h']),
  );
  press('\x1b[<0;90;13M\x1b[<0;90;13m');
  await shows('0x14000 of');
});

test('a half-typed byte is not finished on the byte that the other side has led the caret to', async () => {
  const { press, shows, read } = await startDiff(160);
  press('4', command('focus-next'), command('goto 0x10'));
  await shows('0x10 of');
  press(command('focus-next'), '7', ctrl('s'));
  await shows('Saved');
  expect(read('a')[0x10]).toBe(0x70 | (A[0x10] & 0x0f));
});

test('one difference is taken to the other file and saved, from the hints alone', async () => {
  const { press, shows, read } = await startDiff(80);
  const [F6, F7, F8] = ['\x1b[17~', '\x1b[18~', '\x1b[19~'];
  await shows('F7 Next');
  press(F7);
  await shows(/Shift\+F8 copies b → a[^]* F8 copies a → b/);
  press(F8, ctrl('z'));
  await shows('Undid an edit in b');
  press(ctrl('y'), ctrl('s'));
  await shows('b is still unsaved: F6, then Ctrl+S saves it');
  press(F6, ctrl('s'));
  await shows('Saved b');
  expect([read('a'), read('b')]).toEqual([Buffer.from(A), Buffer.from(B).fill(A[0x20], 0x20, 0x21)]);
});
