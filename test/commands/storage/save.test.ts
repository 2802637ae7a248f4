import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { batch } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

const text = (path: string) => fs.readFileSync(path, 'latin1');

describe('save PATH', () => {
  test("makes PATH the document's file, with the old one's mode, and undo still works", async () => {
    const path = scratchFile('abc');
    fs.chmodSync(path, 0o700);
    const { run } = await editorOn(path);
    await run('write text:X', `save ${path}.2`, 'write text:Y', 'save');
    expect([text(path), text(`${path}.2`)]).toEqual(['abc', 'XYc']);
    expect(fs.statSync(`${path}.2`).mode & 0o777).toBe(0o700);
    await run('undo', 'undo', 'save');
    expect(text(`${path}.2`)).toBe('abc');
  });

  test('needs --force to replace another file, and never takes one from another tab', async () => {
    const [path, other] = [scratchFile('abc'), scratchFile('other')];
    const { run } = await editorOn(path);
    await expect(run(`save ${other}`)).rejects.toThrow('already exists');
    await expect(run(`open ${other}`, 'tab 1', `save ${other} --force`)).rejects.toThrow('another tab');
    expect(text(other)).toBe('other');
    await run('tab 2', 'close', `save ${other} --force`);
    expect(text(other)).toBe('abc');
  });

  for (const [way, nameFor] of [
    ['its own name', (path: string, link: string) => (void link, path)],
    ['a symbolic link', (path: string, link: string) => (fs.symlinkSync(path, link), link)],
    ['a hard link', (path: string, link: string) => (fs.linkSync(path, link), link)],
  ] as const)
    testNeeding('build')(`onto the open file by ${way} is a plain save, and so is -o`, async () => {
      const path = scratchFile('abc');
      const name = nameFor(path, `${path}.link`);
      const { run, editor } = await editorOn(path);
      await run('insert text:X', `save ${name}`);
      expect(editor.view.document.name).toBe(path);
      expect(batch(path, ['insert text:Y'], ['-o', name]).status).toBe(0);
      expect([text(path), text(name)]).toEqual(['YXabc', 'YXabc']);
    });

  test('names the cause when PATH cannot be a file, and keeps the edits', async () => {
    const { run, editor } = await editorOn(Buffer.from('abc'));
    const folder = scratchFolder();
    await expect(run('write 00', 'save')).rejects.toThrow('use save PATH');
    await expect(run(`save ${folder}`)).rejects.toThrow('it is a folder');
    await expect(run(`save ${folder}/missing/x`)).rejects.toThrow('no such file or directory');
    await expect(run('save /dev/null')).rejects.toThrow('not a regular file');
    expect(editor.view.document.modified).toBe(true);
  });
});

test('a new file is created on save, through a link that leads nowhere yet too', async () => {
  const folder = scratchFolder();
  fs.symlinkSync('target', join(folder, 'link'));
  const { run } = await editorOn(join(folder, 'link'), { create: true });
  expect(fs.readdirSync(folder)).toEqual(['link']);
  await run('save', 'write text:hi', 'save');
  expect([fs.readlinkSync(join(folder, 'link')), text(join(folder, 'target'))]).toEqual(['target', 'hi']);
});

test('save-all saves every tab that has edits', async () => {
  const paths = [scratchFile('a'), scratchFile('b')];
  const { run, editor } = await editorOn(paths[0]!);
  await run('write text:1', `open ${paths[1]}`, 'write text:2', 'save-all');
  expect(paths.map(text)).toEqual(['1', '2']);
  expect(editor.view.document.name).toBe(paths[1]);
});

testNeeding('build')('--backup keeps the version that the run began with', () => {
  const path = scratchFile('abc');
  fs.chmodSync(path, 0o640);
  expect(batch(path, ['write 31', 'save', 'insert 32', 'save'], ['--backup']).status).toBe(0);
  expect([text(path), text(`${path}~`)]).toEqual(['12bc', 'abc']);
  expect(fs.statSync(`${path}~`).mode & 0o777).toBe(0o640);
});

testNeeding('build')('discarding a deletion leaves the file untouched', () => {
  const path = scratchFile('abcdef');
  const before = fs.statSync(path);
  expect(batch(path, ['select 1:3', 'delete', 'quit --force']).status).toBe(0);
  expect([text(path), fs.statSync(path).mtimeMs]).toEqual(['abcdef', before.mtimeMs]);
});

describe('another writer', () => {
  const replace = (path: string) => fs.renameSync(scratchFile('ABCDEF', 'new', dirname(path)), path);
  const hideWrite = (path: string) => {
    fs.writeFileSync(path, 'ABCDEF');
    fs.utimesSync(path, 1000, 1000);
  };

  async function editedFile() {
    const path = scratchFile('abcdef');
    fs.utimesSync(path, 1000, 1000);
    // Change times are as coarse as the kernel's tick.
    await expect.poll(() => Date.now() - fs.statSync(path).ctimeMs, { interval: 5 }).toBeGreaterThan(20);
    const session = await editorOn(path);
    await session.run('write text:1');
    return { path, ...session };
  }

  test.each([
    ['changed', (path: string) => fs.writeFileSync(path, 'ABCDEF'), '1BCDEF'],
    ['changed', hideWrite, '1BCDEF'],
    ['replaced', replace, '1bcdef'],
    ['deleted', fs.unlinkSync, '1bcdef'],
  ])('who has %s the file is saved over only with --force', async (change, disturb, forced) => {
    const { path, run } = await editedFile();
    disturb(path);
    await expect(run('save')).rejects.toThrow(`was ${change} on disk`);
    expect(fs.existsSync(path) ? text(path) : 'ABCDEF').toBe('ABCDEF');
    await run('save --force');
    expect(text(path)).toBe(forced);
  });

  test('who cuts the file short never has the lost bytes saved as zeros', async () => {
    const { path, run } = await editedFile();
    fs.truncateSync(path, 2);
    await expect(run('save')).rejects.toThrow('was truncated');
    await expect(run('save --force')).rejects.toThrow('the file was truncated');
    await expect(run(`save ${path}.2`)).rejects.toThrow('the file was truncated');
    expect([text(path), fs.readdirSync(dirname(path))]).toEqual(['ab', ['data.bin']]);
    await run('resize 2', 'save --force');
    expect(text(path)).toBe('1b');
  });

  test('who only changes the mode or adds a link is no obstacle', async () => {
    const { path, run } = await editedFile();
    fs.chmodSync(path, 0o600);
    fs.linkSync(path, `${path}.link`);
    await run('insert text:2', 'save');
    expect(text(`${path}.link`)).toBe('12bcdef');
  });

  test('keeps what it wrote outside --range, even under --force', async () => {
    const { path, run, editor } = await editedFile();
    editor.view.document.window = { start: 0n, end: 2n };
    replace(path);
    fs.appendFileSync(path, 'GH');
    await run('save --force');
    expect(text(path)).toBe('1bCDEFGH');
  });

  test('is read by reload, which asks about edits and ends the history', async () => {
    const { path, run, bytes, messages } = await editedFile();
    replace(path);
    await expect(run('reload')).rejects.toThrow('unsaved edits');
    await run('reload --force');
    expect([String(await bytes()), messages.at(-1)]).toEqual([
      'ABCDEF',
      expect.stringContaining('history has ended'),
    ]);
    await expect(run('undo')).rejects.toThrow('nothing to undo');
  });
});

describe('save --no-journal', () => {
  const SIZE = 24 << 20;
  const original = seededBytes(SIZE);

  async function linkedFile(...edits: string[]) {
    const path = scratchFile(original);
    fs.linkSync(path, `${path}.link`);
    const session = await editorOn(path);
    await session.run(...edits);
    return { path, ...session };
  }

  test.each([
    [['goto 3', 'insert 01']],
    [['select 0:10M', 'delete']],
    [['resize 34M', 'select 0:24M', 'copy', 'goto 10M', 'paste']],
    [['select 1:20M', 'op add 0x01020304 --type u32']],
  ])('writes %j in an order that reads each byte first, and ends the history', async (edits) => {
    const { path, run, bytes, editor } = await linkedFile(...edits);
    const wanted = await bytes();
    await run('save --no-journal');
    expect(fs.readFileSync(`${path}.link`).equals(wanted)).toBe(true);
    expect(editor.view.document.history.canUndo).toBe(false);
  });

  test('refuses, before writing, bytes that moved far in both directions', async () => {
    const { path, run } = await linkedFile('select 0:12M', 'cut', 'goto end', 'paste');
    await expect(run('save --no-journal')).rejects.toThrow('moved both ways');
    expect(fs.readFileSync(path).equals(original)).toBe(true);
  });
});

test('a private file that was deleted from outside is written again as a private one', async () => {
  const path = scratchFile('secret');
  fs.chmodSync(path, 0o600);
  const { run } = await editorOn(path);
  fs.unlinkSync(path);
  await run('save --force');
  expect([text(path), fs.statSync(path).mode & 0o777]).toEqual(['secret', 0o600]);
});

test('a copy of a file that another program has rewritten meanwhile comes with a warning', async () => {
  const path = scratchFile('abc');
  const { run, messages } = await editorOn(path);
  await run('write 21');
  fs.writeFileSync(path, 'other');
  await run(`save ${path}.copy`);
  expect(messages.join()).toContain(`changed on disk by another program; ${path}.copy may hold`);
});
