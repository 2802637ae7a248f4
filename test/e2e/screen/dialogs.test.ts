import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { privateState } from '../../support/safety.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import { definitionOf } from '../../support/templates.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const click = (x: number, y: number) => `\x1b[<0;${x + 1};${y + 1}M\x1b[<0;${x + 1};${y + 1}m`;
const wheelDown = (y: number) => `\x1b[<65;10;${y + 1}M`;

test('at 80x24 every dialog takes the whole width, and leaves the info bar whole', async () => {
  const { press, shows, hides, lines } = await startEditor([scratchFile('some bytes')]);
  const names = ['goto', 'select', 'search', 'replace', 'modify', 'template', 'codepage', 'settings', 'open'];
  for (const name of names) {
    press(command(`${name}-dialog`));
    await shows(/^╭─ (?!Command ).*╮\n(│.*│\n)+╰─{78}╯\n/m);
    expect(lines()[22], name).toMatch(/^ 0x0 of 10 B .* RW/);
    press(KEYS.esc);
    await hides('╭');
  }
});

test("the replace dialog keeps a hit in the file's last row in sight", async () => {
  const { press, shows } = await startEditor([scratchFile(`${'.'.repeat(4096)}needle`)]);
  press(ctrl('r'), 'text:needle', KEYS.enter);
  await shows(/00001000 +6E 65 65 64 6C 65 [^]*╭─ Replace/);
});

test('the replace dialog keeps the lower of two views in sight', async () => {
  const { press, shows } = await startEditor([scratchFile(`${'.'.repeat(4096)}needle`)]);
  press('|');
  await shows(/Offset[^]*Offset/);
  press(ctrl('r'), 'text:needle', KEYS.enter);
  await shows(/Offset[^]*Offset[^]*00001000 +6E 65 65 64 6C 65 [^]*╭─ Replace/);
});

test('on a low screen a failure and the buttons are still shown', async () => {
  const { press, shows } = await startEditor([scratchFile('abcd')], { columns: 50, rows: 14 });
  press(ctrl('a'), ctrl('o'), 'zz', KEYS.enter);
  await shows(/"zz"[^]*\[ Apply \]/);
});

test('in the palette a summary runs on into the room that its keys leave', async () => {
  const { press, shows } = await startEditor([scratchFile('x')]);
  press(ctrl('p'), 'fix-checksums');
  await shows(/fix-checksums +Mend every checksum that the template finds wrong +!/);
});

test('the inspector shows a value whole or not at all', async () => {
  const { press, shows, hides } = await startEditor([scratchFile(Buffer.alloc(32))]);
  press(ctrl('d'));
  await shows(/SLEB128 +0 +►/);
  await hides('FILETIME');
  press('w', KEYS.pageDown, KEYS.pageDown);
  await shows(/FILETIME +1601-01-01T00:00:00/);
});

test('setting a field says that the checksums were left alone', async () => {
  const { press, shows } = await startEditor([scratchFile(gzipSync('hello'))]);
  press('s', command('goto 4'), KEYS.enter, '7', KEYS.enter);
  await shows('Checksums were left alone: ! fixes them');
  press(KEYS.right);
  await shows('! Fix checksums');
});

test('the structure panel has a scrollbar, and takes clicks and the wheel', async () => {
  const template = scratchFile(
    JSON.stringify(definitionOf([{ name: 'items', size: 1, array: 200 }])),
    't.json',
  );
  const { press, shows, lines } = await startEditor([scratchFile(Buffer.alloc(200)), '-t', template]);
  await shows(/items +200 elements.*█\n.*\[0\].*│\n/);
  const top = lines().findIndex((line) => line.includes('200 elements'));
  press(click(5, top + 3));
  await shows('items[2] = 0');
  press(wheelDown(top));
  await shows('items[5] = 0');
  press(click(79, top + 7));
  await shows(/\[199\].*█\n[^]*items\[199\] = 0/);
});

test('two open files are offered for comparing', async () => {
  const { press, shows } = await startEditor([scratchFile('abcd'), scratchFile('abXd')]);
  await shows('* Compare');
  press('*', KEYS.enter);
  await shows('1 difference');
});

test('commands given as flags wait until the question about unsaved edits is answered', async () => {
  const stateFiles = privateState();
  const path = scratchFile('abcdef');
  const first = await startEditor([path]);
  first.press(command('write text:hello'));
  await first.until(() =>
    expect(
      stateFiles()
        .map((file) => readFileSync(file, 'latin1'))
        .join(),
    ).toContain('hello'),
  );
  first.pty.kill('SIGKILL');
  await first.exited();

  const second = await startEditor([path, '-e', 'goto 5', '-e', 'write text:!', '-e', 'save']);
  await second.shows('[ Recover ]');
  expect(readFileSync(path, 'latin1')).toBe('abcdef');
  second.press(KEYS.enter);
  await second.until(() => expect(readFileSync(path, 'latin1')).toBe('hello!'));
});

test('a question has a title and whole sentences, and a line break in a name stays a placeholder', async () => {
  const { press, shows } = await startEditor(['a\nb.bin'], { cwd: scratchFolder() });
  press('00', ctrl('q'));
  await shows(/─ Quit ─.*\n│ There are unsaved edits in a\\x0ab\.bin\. Save them before quitting\?/);
});

test('Enter alone never replaces a file', async () => {
  const other = scratchFile('precious');
  const { press, shows, hides } = await startEditor([scratchFile('abc')]);
  for (const name of ['save', 'write-selection', 'print']) {
    press(ctrl('a'), command(`${name} ${other}`));
    await shows('Replace the file');
    press(KEYS.enter);
    await hides('Replace the file');
    expect(readFileSync(other, 'utf8'), name).toBe('precious');
  }
});

test('Esc closes a dialog though / or Tab follows in the same packet', async () => {
  const { press, shows } = await startEditor([scratchFile('abcdef')]);
  press('?\x1b/6364\r58', '?\x1b\tY');
  await shows('abXYef');
});
