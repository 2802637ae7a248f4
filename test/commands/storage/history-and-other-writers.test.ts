import * as fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { closeReleasedDescriptors } from '../../../source/engine/storage/sources/kept-descriptor.js';
import { editorOn } from '../../support/editor.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';

const GONE = 'they are gone, as another program has changed their file';
const LARGE = seededBytes(3 << 20);
const text = (path: string) => fs.readFileSync(path, 'latin1');

/** With an old time, so that the next write shows however coarse the clock is. */
function oldFile(content: Uint8Array | string) {
  const path = scratchFile(content);
  fs.utimesSync(path, 1000, 1000);
  return path;
}

const rewrite = (path: string) => fs.writeFileSync(path, Buffer.alloc(fs.statSync(path).size, '#'));

describe('after another program has rewritten the file', () => {
  test.each([
    [['select 2:7', 'delete'], ['undo'], 'abcdefghijkl'],
    [['select 0:4', 'op xor 0x20'], ['undo', 'redo'], 'ABCDefghijkl'],
    [['select 0:4', 'op xor 0x20', 'select 1:2', 'delete'], ['undo'], 'ABCDefghijkl'],
    [['replace-all text:c text:XY', 'replace-all text:Y text:ZZ'], ['undo'], 'abXYdefghijkl'],
    [['select-block 0 2 1', 'delete'], ['undo'], 'abcdefghijkl'],
    [['write text:1', 'save', 'write text:2', 'save'], ['undo', 'undo'], 'abcdefghijkl'],
  ])('%j, a save under a new name and %j give the old bytes', async (edits, steps, wanted) => {
    const path = oldFile('abcdefghijkl');
    const { run } = await editorOn(path);
    await run(...edits, `save ${path}.b`);
    rewrite(path);
    await run(...steps, 'save');
    expect(text(`${path}.b`)).toBe(wanted);
  });

  test('a deletion of 1 MiB is kept, and a larger one is gone and never saved', async () => {
    const path = oldFile(LARGE);
    const { run, messages } = await editorOn(path);
    await run('select 1:1500000', 'delete', 'select 1:1M', 'delete', `save ${path}.b`);
    rewrite(path);
    await run('undo', 'save');
    const wanted = Buffer.concat([LARGE.subarray(0, 1), LARGE.subarray(1_500_001)]);
    await run('undo');
    expect(messages.at(-1)).toContain(GONE);
    await expect(run('save')).rejects.toThrow(GONE);
    expect(fs.readFileSync(`${path}.b`).equals(wanted)).toBe(true);
  });

  test.each([
    ['a copy', (path: string) => [`open ${path}`, 'select all', 'copy', 'tab 1'], 'paste --insert'],
    [
      'a copy from a closed tab',
      (path: string) => [`open ${path}`, 'select all', 'copy', 'close'],
      'paste --insert',
    ],
    ['file:', (path: string) => [`insert file:${path}`], 'goto 0'],
    ['insert-file', (path: string) => [`insert-file ${path}`], 'goto 0'],
  ])('%s that is too large to keep is never saved', async (_, take, put) => {
    const [path, other] = [scratchFile('ab'), oldFile(Buffer.alloc(17 << 20, 1))];
    const { run } = await editorOn(path);
    await run(...take(other));
    rewrite(other);
    await expect(run(put, 'save')).rejects.toThrow(GONE);
    expect(text(path)).toBe('ab');
  });

  test('edits lie over the new content, while undone and moved bytes are the old ones', async () => {
    const path = oldFile('abcdefgh');
    const { run } = await editorOn(path);
    await run('select 0:2', 'cut', 'goto end', 'paste --insert', 'select 0:2', 'delete');
    rewrite(path);
    await run('undo', 'save --force');
    expect(text(path)).toBe('cd####ab');
  });

  test('a large copy does not keep the edits from lying over the new content, but a large move does', async () => {
    const path = oldFile(LARGE);
    const { run } = await editorOn(path);
    await run('select all', 'copy', 'goto 0', 'write text:X');
    rewrite(path);
    await run('save --force');
    expect(text(path)).toBe('X'.padEnd(LARGE.length, '#'));
    await run('select 0:2M', 'cut', 'goto end', 'paste --insert');
    fs.appendFileSync(path, 'more');
    await expect(run('save --force')).rejects.toThrow(GONE);
  });
});

test('a copy of many pieces that is made again after a change has the new bytes', async () => {
  const path = oldFile(LARGE);
  const { run, editor } = await editorOn(path);
  for (let index = 1; index < 200; index++) await run(`goto ${index * 1000}`, 'write 01');
  await run('select all', 'copy');
  const earlier = editor.clipboard;
  rewrite(path);
  await run('select all', 'copy');
  expect(Buffer.from(await editor.clipboard.bytes(998n, 1002n)).toString('latin1')).toBe('##\x01#');
  await expect(earlier.bytes()).rejects.toThrow(GONE);
});

const SERVER = '/usr/lib/openssh/sftp-server';

testNeeding(SERVER)('a remote file that is rewritten gives old bytes or none', async () => {
  vi.stubEnv('HEXINK_SSH', `exec ${SERVER} #`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const path = oldFile(LARGE);
  const { run } = await editorOn(`ssh://localhost${path}`);
  await run('select 1M:2M', 'delete', 'select 2:7', 'delete', `save ${path}.b`);
  rewrite(path);
  await run('undo', 'save');
  await expect(run('undo', 'save')).rejects.toThrow(GONE);
  expect(fs.readFileSync(`${path}.b`).equals(LARGE.subarray(0, 1 << 20))).toBe(true);
});

test('a HEX file that was saved as a binary keeps its bytes for undo too', async () => {
  const path = scratchFile(':040000006162636472\n:00000001FF\n', 'a.hex');
  const { run, bytes } = await editorOn(path);
  await run(`save ${path}.bin`, 'write text:XY');
  rewrite(`${path}.bin`);
  await run('undo');
  expect(String(await bytes()).slice(0, 2)).toBe('ab');
});

test('a write that lands while a save is reading makes it fail', async () => {
  const [path, other] = [scratchFile('ab'), oldFile(LARGE)];
  const { run, editor } = await editorOn(path);
  await run(`open ${other}`, 'select all', 'copy', 'close', 'paste --insert');
  const { store, content } = editor.view.document;
  const job = new Job();
  job.checkpoint = (done) => void (typeof done === 'bigint' && done > 1n << 20n && rewrite(other));
  await expect(store.save!(content, {}, job)).rejects.toThrow(GONE);
  expect(text(path)).toBe('ab');
});

test('a file that takes the name and the inode number of a closed one is not read in its place', async () => {
  const other = oldFile(LARGE);
  const { run, editor } = await editorOn(Buffer.from('ab'));
  await run(`open ${other}`, 'select all', 'copy', 'close');
  closeReleasedDescriptors();
  fs.unlinkSync(other);
  fs.writeFileSync(other, Buffer.alloc(LARGE.length), { mode: 0o400 });
  fs.utimesSync(other, 1000, 1000);
  await expect(editor.clipboard.bytes()).rejects.toThrow('no longer there');
});

test.each([
  ['renamed', (path: string) => fs.renameSync(path, `${path}.moved`)],
  ['deleted', (path: string) => fs.unlinkSync(path)],
  ['given another mode', (path: string) => fs.chmodSync(path, 0o600)],
])('a large copy stays when its file is only %s', async (_, disturb) => {
  const path = oldFile(LARGE);
  const { run, editor } = await editorOn(path);
  await run('select all', 'copy');
  disturb(path);
  expect(LARGE.equals(await editor.clipboard.bytes())).toBe(true);
});
