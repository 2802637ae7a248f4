import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { batch } from '../../support/program.js';
import { DONE, holds, MIB, onEachServer, patched, runBatch, siblings } from '../../support/remote.js';
import { scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';

const LARGE = seededBytes(3 * MIB);
const INSERTED = Buffer.concat([Buffer.of(0xaa), LARGE]);

onEachServer('patching a byte of 10 GiB takes under 1 MiB on the wire', async (sshd) => {
  const path = scratchFile('');
  fs.truncateSync(path, 10 * 2 ** 30);
  expect(await runBatch(sshd.url(path), ['goto 9G', 'write 5a', 'save'])).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(sshd.traffic).toBeLessThan(MIB);
  expect(batch(path, ['expect 00', 'goto 9G-1', 'expect 005a00']).status).toBe(0);
  expect(fs.statSync(path).blocks).toBeLessThan(100);
});

onEachServer('an insertion is copied on the server; mode, symbolic link and undo survive', async (sshd) => {
  const path = scratchFile(LARGE);
  const link = join(dirname(path), 'link');
  fs.chmodSync(path, 0o751);
  fs.symlinkSync(path, link);
  const { run } = await editorOn(sshd.url(link));
  await run('insert aa', 'save');
  expect(holds(path, INSERTED)).toBe(true);
  expect(sshd.traffic).toBeLessThan(MIB);
  await run('delete', 'save', 'undo', 'undo', 'save');
  expect(holds(path, LARGE)).toBe(true);
  expect([fs.statSync(path).mode & 0o777, fs.lstatSync(link).isSymbolicLink()]).toEqual([0o751, true]);
  expect(siblings(path)).toEqual(['data.bin', 'link']);
});

onEachServer(
  'undo and the clipboard reach across a save by rename after a lost connection too',
  async (sshd) => {
    const path = scratchFile(LARGE);
    const { editor, run } = await editorOn(sshd.url(path));
    await run('select 1M:2M', 'copy', 'select 10:100', 'delete', 'save');
    expect(sshd.traffic).toBeLessThan(MIB);
    sshd.cut();
    await expect.poll(() => editor.view.document.store.status).toBe('disconnected');
    await run('undo', 'select-none', 'goto end', 'paste', 'save');
    expect(holds(path, Buffer.concat([LARGE, LARGE.subarray(MIB)]))).toBe(true);
  },
);

onEachServer('a private file stays private in a copy, and when it is written again', async (sshd) => {
  const path = scratchFile('secret');
  fs.chmodSync(path, 0o600);
  const { run } = await editorOn(sshd.url(path));
  fs.rmSync(path);
  await run('save --force', `save ${path}.copy`);
  expect([path, `${path}.copy`].map((name) => fs.statSync(name).mode & 0o777)).toEqual([0o600, 0o600]);
});

onEachServer('a second hard link shows an insertion too', async (sshd) => {
  const path = scratchFile(LARGE);
  fs.linkSync(path, `${path}.2`);
  await (await editorOn(sshd.url(path))).run('insert aa', 'save');
  expect([holds(path, INSERTED), holds(`${path}.2`, INSERTED)]).toEqual([true, true]);
});

onEachServer('overwriting, growing and cutting can all be undone after a save', async (sshd) => {
  const path = scratchFile('hello world');
  const { run } = await editorOn(sshd.url(path));
  const states = ['hello world'];
  for (const edit of ['write text:J', 'resize 4', 'insert text:--', 'resize 8']) {
    await run(edit, 'save');
    states.push(fs.readFileSync(path, 'latin1'));
  }
  expect(states.slice(1)).toEqual(['Jello world', 'Jell', 'J--ell', 'J--ell\0\0']);
  for (const state of states.toReversed().slice(1)) {
    await run('undo', 'save');
    expect(fs.readFileSync(path, 'latin1')).toBe(state);
  }
});

onEachServer('--create, --backup, --range and -o work on remote files', async (sshd) => {
  const folder = scratchFolder();
  const url = sshd.url(`${folder}/new`);
  expect((await runBatch(url, ['write text:abcdef', 'save'], ['--create'])).status).toBe(0);
  expect((await runBatch(url, ['write text:X', 'save'], ['--backup', '--range', '2:2'])).status).toBe(0);
  expect((await runBatch(url, ['write text:Y'], ['-o', `${url}2`])).status).toBe(0);
  const contents = fs.readdirSync(folder).map((name) => `${name} ${fs.readFileSync(join(folder, name))}`);
  expect(contents.sort()).toEqual(['new abXdef', 'new2 YbXdef', 'new~ abcdef']);
});

onEachServer(
  "another program's change is never saved over unasked, even within the same second",
  async (sshd) => {
    const path = scratchFile('aaaa');
    const { run } = await editorOn(sshd.url(path));
    const { atime, mtime } = fs.statSync(path);
    await run('write text:X');
    fs.writeFileSync(path, 'bbbb');
    fs.utimesSync(path, atime, mtime);
    await expect(run('save')).rejects.toThrow('by another program');
    expect(fs.readFileSync(path, 'latin1')).toBe('bbbb');
    fs.rmSync(path);
    await expect(run('save')).rejects.toThrow('deleted');
    await run('save --force');
    expect(fs.readFileSync(path, 'latin1')).toBe('Xbbb');
  },
);

onEachServer('every byte value, at offsets that fit no block, arrives as it is', async (sshd) => {
  const path = scratchFile(LARGE);
  const part = Buffer.concat([
    Buffer.from(Array.from({ length: 256 }, (_, value) => value)),
    seededBytes(70_001, 2),
  ]);
  const source = `file:${scratchFile(part)}`;
  const { run } = await editorOn(sshd.url(path));
  await run('goto 4095', `write ${source}`, 'goto end-1', 'write 0a', 'save');
  const written = patched(LARGE, LARGE.length - 1, 0x0a);
  written.set(part, 4095);
  expect(holds(path, written)).toBe(true);
  await run('select 2000003:11', 'delete', 'goto 65537', `insert ${source}`, 'save');
  const pieces = [
    written.subarray(0, 65_537),
    part,
    written.subarray(65_537, 2_000_003),
    written.subarray(2_000_014),
  ];
  expect(holds(path, Buffer.concat(pieces))).toBe(true);
});

onEachServer('an empty file can be filled and emptied again', async (sshd) => {
  const path = scratchFile('');
  const { run } = await editorOn(sshd.url(path));
  await run('insert 000a', 'save');
  expect(fs.readFileSync(path, 'hex')).toBe('000a');
  await run('resize 0', 'save');
  expect(fs.readFileSync(path, 'hex')).toBe('');
});

onEachServer('one connection carries a run, however many files it reads and writes', async (sshd) => {
  const path = scratchFile(LARGE);
  const url = sshd.url(path);
  expect(await runBatch(url, ['insert aa', 'save', `save ${url}.copy`, `open ${url}`])).toMatchObject(DONE);
  expect(holds(`${path}.copy`, INSERTED)).toBe(true);
  expect(sshd.logins).toBe(1);
});
