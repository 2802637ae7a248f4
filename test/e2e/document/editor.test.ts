import { closeSync, copyFileSync, openSync, readFileSync, readSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { NODE, PROGRAM } from '../../support/program.js';
import { hex, scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor, startInTerminal } from '../../support/terminal.js';

const [SAVE, QUIT, UNDO, GO_TO] = [...'sqzg'].map(ctrl);

/** Sends all the keys in one write, then saves and quits, and gives what is on the disk. */
async function edited(content: Uint8Array | string, keys: string[], flags: string[] = []) {
  const path = scratchFile(content);
  const editor = await startEditor([path, ...flags]);
  editor.press(...keys, SAVE, QUIT);
  expect((await editor.exited()).exitCode).toBe(0);
  return readFileSync(path);
}

describe('the bytes on the disk', () => {
  test('a system executable is patched in both panes, and stays executable', async () => {
    const path = join(scratchFolder(), 'sh');
    copyFileSync('/bin/sh', path);
    const [wanted, { mode }] = [readFileSync(path), statSync(path)];
    wanted.set(hex('c0de4869'), 0x200);
    const editor = await startEditor([path, '--goto', '0x200']);
    editor.press('c0DE', KEYS.tab, 'Hi');
    await editor.shows(/00000200 {2}C0 DE 48 69 .*\.\.Hi[^]*modified/);
    expect(readFileSync(path).equals(readFileSync('/bin/sh'))).toBe(true);
    editor.press(SAVE, QUIT);
    await editor.exited();
    expect([readFileSync(path).equals(wanted), statSync(path).mode]).toEqual([true, mode]);
  });

  test('insert, delete, undo, save, undo again and save again', async () => {
    const path = scratchFile(hex('112233'));
    const editor = await startEditor([path]);
    editor.press(KEYS.insert, 'aabb', KEYS.right, KEYS.delete, UNDO, SAVE);
    await editor.until(() => expect(readFileSync(path)).toEqual(hex('aabb112233')));
    editor.press(UNDO, SAVE, QUIT);
    await editor.exited();
    expect(readFileSync(path)).toEqual(hex('112233'));
  });

  test('one byte beyond 4 GiB in a sparse 1 TiB file', async () => {
    const path = scratchFile('');
    truncateSync(path, 2 ** 40);
    const editor = await startEditor([path]);
    editor.press(GO_TO, '17A138000', KEYS.enter, '7f');
    await editor.shows(/ 0017A138000 {2}7F 00/);
    editor.press(SAVE, QUIT);
    await editor.exited();
    const [descriptor, bytes] = [openSync(path, 'r'), Buffer.alloc(6)];
    readSync(descriptor, bytes, 0, 3, 0);
    readSync(descriptor, bytes, 3, 3, 0x17a137fff);
    closeSync(descriptor);
    expect([bytes, statSync(path).size]).toEqual([hex('000000 007f00'), 2 ** 40]);
    expect(statSync(path).blocks).toBeLessThan(1000);
  });

  test('typing into an empty file appends', async () => {
    expect(await edited('', ['4142', KEYS.tab, 'C d'])).toEqual(Buffer.from('ABC d'));
  });

  test('a dialog and the keys after it, in a single write', async () => {
    expect((await edited(Buffer.alloc(2048), [GO_TO, '0x400', KEYS.enter, 'ff'])).indexOf(0xff)).toBe(0x400);
  });

  test('a pasted copy keeps its bytes when the origin is overwritten', async () => {
    const keys = [KEYS.shiftRight, ctrl('c'), command('goto 4'), ctrl('v'), KEYS.home, 'eeee'];
    expect(await edited(hex('010203040506'), keys)).toEqual(hex('eeee03040102'));
  });

  test('thousands of keys in one packet are all handled, and unknown sequences type nothing', async () => {
    const bytes = seededBytes(1500);
    expect(await edited('', [bytes.toString('hex').replace(/.{50}/g, '$&\x1b[99;9a\x1ba')])).toEqual(bytes);
  });

  test('keys pressed during start-up count', async () => {
    const path = scratchFile(hex('0000'));
    const editor = startInTerminal(NODE, [PROGRAM, path]);
    editor.press('ab');
    await editor.shows('AB 00');
  });

  test('the vim preset', async () => {
    const keys = ['lx', 'Rff\x1b', '0', 'G', 'a77\x1b', 'gg', 'vlyp'];
    expect(await edited(hex('00112233'), keys, ['--keymap', 'vim'])).toEqual(hex('00 00ff ff3377'));
  });

  test('quitting asks, and discarding leaves the file untouched', async () => {
    const path = scratchFile(seededBytes(1 << 20));
    const editor = await startEditor([path]);
    editor.press(command('select 5..900K'), command('delete'), QUIT);
    await editor.shows(/unsaved edits[^]*Save[^]*Discard[^]*Cancel/);
    editor.press(KEYS.esc);
    await editor.hides('Discard');
    editor.press(QUIT, 'd');
    expect((await editor.exited()).exitCode).toBe(0);
    expect(readFileSync(path).equals(seededBytes(1 << 20))).toBe(true);
  });

  test('a read-only file refuses edits until that is switched off', async () => {
    const editor = await startEditor([scratchFile('a', 'f'), '-r']);
    editor.press('f');
    await editor.shows(/00000000 {2}61[^]*RO[^]*read-only/);
    editor.press(command('read-only'), 'ff');
    await editor.shows(/00000000 {2}FF[^]*RW/);
  });
});

describe('dialogs', () => {
  test('go to shows how it read the number, and keeps a bad one for correcting', async () => {
    const editor = await startEditor([scratchFile(seededBytes(4096)), '--page-size', '512']);
    editor.press(GO_TO, '100');
    await editor.shows('Read as 0x100 = 256');
    editor.press('00', KEYS.enter);
    await editor.shows(/Go to 10000[^]*past the end/);
    editor.press(ctrl('u'), '2', KEYS.tab, KEYS.right, KEYS.tab, KEYS.right, KEYS.enter);
    await editor.shows(/0xC00 of 4 KiB {3}Page 6 of 8/);
  });

  test('the palette shows keys, and the menu dims what cannot run', async () => {
    const editor = await startEditor([scratchFile('abc')]);
    editor.press(ctrl('p'), 'slct all');
    await editor.shows(/select-all .*Ctrl\+A/);
    editor.press(KEYS.enter);
    await editor.shows('selected 3 [0x0-0x2]');
    editor.press(ctrl('k'), KEYS.right);
    await editor.shows(/‹ Edit ›[^]*Not now: nothing to undo/);
  });

  test('the command line completes and recalls', async () => {
    const editor = await startEditor([scratchFile('abc')]);
    editor.press(':resi', KEYS.tab, 'end+1', KEYS.enter, ':', KEYS.up, KEYS.enter);
    await editor.shows('of 5 B');
  });

  test('help has a plain key, and is made from the keymap in force', async () => {
    const keymap = scratchFile('{ "CMD_NAV_GOTO_DLG": ["f5"], "goto 2": ["g g"] }', 'keys.json');
    const editor = await startEditor([scratchFile('abc'), '--keymap', keymap]);
    editor.press('gg', '?', 'offset or');
    await editor.shows(/F5 +Go to an offset[^]*0x2 of/);
  });

  test('settings change while running', async () => {
    const editor = await startEditor([scratchFile(hex('ab01'.repeat(20)))]);
    editor.press(
      ...['width 6', 'group 2', 'case lower', 'offsets dec', 'unprintable _', 'info-bar off'].map((text) =>
        command(`set ${text}`),
      ),
    );
    await editor.shows(/ 12 {2}ab01 ab01 ab01 {2}______/);
    await editor.hides('OVR');
    editor.press(command('settings-dialog'), KEYS.enter, '4', KEYS.enter, KEYS.esc);
    await editor.shows(/ 12 {2}ab01 ab01 {2}____/);
  });
});

describe('several files', () => {
  test.each([80, 160])('tabs and a split, by keys alone, at %d columns', async (columns) => {
    const folder = scratchFolder();
    const [one, two] = [scratchFile('first', 'one.bin', folder), scratchFile('second', 'two.bin', folder)];
    const editor = await startEditor(['one.bin'], { columns, cwd: folder });
    editor.press(ctrl('a'), ctrl('c'), 'o', 'tw', KEYS.tab, KEYS.enter, ctrl('v'), '|', KEYS.home, '46');
    await editor.shows(columns === 80 ? /Firstd.*\n[^]*Firstd/ : /Firstd.*Firstd/);
    editor.press('t', KEYS.home, '21', QUIT);
    await editor.shows('unsaved edits in one.bin, two.bin');
    editor.press(KEYS.enter);
    await editor.exited();
    expect([readFileSync(one, 'utf8'), readFileSync(two, 'utf8')]).toEqual(['!irst', 'Firstd']);
  });
});

test('the mouse: click, drag, a rectangle, the wheel, the scrollbar and a double click', async () => {
  const editor = await startEditor([scratchFile(seededBytes(4096))]);
  const mouse = (code: number, x: number, y: number) => `\x1b[<${code};${x + 1};${y + 1}M`;
  editor.press(mouse(0, 14, 3), mouse(32, 20, 4));
  await editor.shows('selected 19 [0x11-0x23]');
  editor.press(mouse(8, 61, 2), mouse(40, 62, 4));
  await editor.shows('selected 6 (2x3)');
  editor.press(mouse(65, 20, 9));
  await editor.until(() => expect(editor.lines()[2]).toContain('00000030'));
  editor.press(mouse(0, 79, 5), mouse(32, 79, 23), mouse(0, 3, 9), mouse(0, 3, 9));
  await editor.shows(/ 4080 {2}/);
});
