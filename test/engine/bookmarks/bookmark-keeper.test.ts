import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { rangeAt } from '../../../source/engine/base/range.js';
import { bookmarksOf } from '../../../source/engine/bookmarks/state.js';
import { bookmarkEditor as open } from '../../support/bookmarks.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

let path: string;
let folder: string;

beforeEach(() => {
  const state = scratchFolder();
  vi.stubEnv('XDG_STATE_HOME', state);
  folder = join(state, 'hexink', 'bookmarks');
  path = scratchFile(new Uint8Array(64));
});
afterEach(() => void vi.unstubAllEnvs());

/** No editor here is ever closed, as after a hang-up. */
const runOnce = async (...lines: string[]) => (await open(path)).run(...lines);
const nextRun = async (file = path) => (await open(file)).list();
const storedPath = () => join(folder, fs.readdirSync(folder)[0]!);

test('bookmarks are remembered, privately and outside the folder of the file', async () => {
  await runOnce('bookmark-add é --range 8:4 --range 20:1 --foreground 112233 --value v');
  expect(bookmarksOf((await open(path)).editor.view.document).index.all()).toMatchObject([
    { spans: [rangeAt(8n, 4), rangeAt(20n, 1)], description: 'é', foreground: '#112233', value: 'v' },
  ]);
  expect(fs.readdirSync(dirname(path))).toEqual(['data.bin']);
  expect(fs.statSync(storedPath()).mode & 0o777).toBe(0o600);
});

test('a file with no bookmarks leaves nothing in the state folder', async () => {
  await runOnce('insert 00', 'save');
  expect(fs.existsSync(folder)).toBe(false);
  await runOnce('bookmark-add', 'bookmark-remove');
  expect(fs.readdirSync(folder)).toEqual([]);
});

test('when edits are discarded, the bookmarks fit the file as it stayed', async () => {
  await runOnce('bookmark-add cut --range 40:2');
  await runOnce(
    ...['insert 00000000', 'bookmark-add old --range 12:2', 'bookmark-add inserted --range 1:2'],
    ...['select 45:8', 'delete', 'bookmark-edit 3 --description renamed'],
  );
  expect(await nextRun()).toEqual(['0x00000008 2 old', '0x00000028 2 renamed']);
});

test('a save moves the stored bookmarks, and an undo that is not saved does not', async () => {
  await runOnce('bookmark-add a --range 8:1', 'insert 0000', 'bookmark-add new --range 0:2', 'save');
  expect(await nextRun()).toEqual(['0x00000000 2 new', '0x0000000a 1 a']);
  await runOnce('select 0:2', 'delete', 'save', 'undo', 'bookmark-add b --range 22:1');
  expect(await nextRun()).toEqual(['0x00000008 1 a', '0x00000014 1 b']);
});

test('Save As gives the new file the bookmarks, and leaves the old file its own', async () => {
  const other = scratchFile(new Uint8Array(64));
  await (await open(other)).run('bookmark-add replaced');
  await runOnce(
    'bookmark-add a --range 8:1',
    'insert 00',
    `save ${other} --force`,
    'bookmark-add b --range 30:1',
  );
  expect(await nextRun()).toEqual(['0x00000008 1 a']);
  expect(await nextRun(other)).toEqual(['0x00000009 1 a', '0x0000001e 1 b']);
});

test('a reload puts the bookmarks back on the saved bytes', async () => {
  const { run, list, editor } = await open(path);
  await run('bookmark-add a --range 8:1', 'select 4:8', 'delete', 'bookmark-add b --range 8:1');
  editor.view.document.reload();
  expect(await list()).toEqual(['0x00000008 1 a', '0x00000010 1 b']);
});

test('two editors on one file keep each other’s changes, through a save too', async () => {
  await runOnce('bookmark-add gone --range 1:1', 'bookmark-add plain --range 2:1');
  const [first, second] = [await open(path), await open(path)];
  await first.run('bookmark-add first --range 10:1', 'insert 0000');
  await second.run(
    'bookmark-add second --range 20:1',
    'bookmark-edit 2 --description edited',
    'bookmark-remove 1',
  );
  expect(await nextRun()).toEqual(['0x00000002 1 edited', '0x0000000a 1 first', '0x00000014 1 second']);
  await first.run('save');
  await second.run('bookmark-edit 1 --description again');
  expect(await nextRun()).toEqual(['0x00000004 1 again', '0x0000000c 1 first', '0x00000016 1 second']);
  await second.run('bookmark-add late');
  expect(second.messages.join()).toContain('another hexink has saved');
});

test('bookmarks past the end of a file that has shrunk are hidden, not lost', async () => {
  await runOnce('bookmark-add a --range 8:8', 'bookmark-add b --range 40:1');
  fs.truncateSync(path, 10);
  expect(await nextRun()).toEqual(['0x00000008 2 a']);
  fs.truncateSync(path, 64);
  expect(await nextRun()).toHaveLength(2);
});

test('a line that was cut short costs only that line, and is reported once', async () => {
  const { run } = await open(path);
  await run('bookmark-add a');
  fs.appendFileSync(storedPath(), '{"version":1,"put":[{"id":"x","spans":[[1,');
  await run('bookmark-add b --range 1:1');
  const { list, messages } = await open(path);
  expect(await list()).toEqual(['0x00000000 1 a', '0x00000001 1 b']);
  expect(messages).toEqual([expect.stringContaining(':2: skipped a damaged line')]);
  expect((await open(path)).messages).toEqual([]);
});

test('a log that was saved again as UTF-16 with CRLF reads the same, and takes more', async () => {
  await runOnce('bookmark-add é');
  const text = fs.readFileSync(storedPath(), 'utf8').replaceAll('\n', '\r\n');
  fs.writeFileSync(storedPath(), `\ufeff${text}`, 'utf16le');
  await runOnce('bookmark-add b --range 1:1');
  expect(await nextRun()).toEqual(['0x00000000 1 é', '0x00000001 1 b']);
});

test('the text of a HEX file and the bytes that it describes have their own bookmarks', async () => {
  const { editor, run, list } = await open(scratchFile(':0100000041BE\n:00000001FF\n', 'one.hex'));
  const { name } = editor.view.document;
  await run('bookmark-add decoded', 'close', `open ${name} --format bin`);
  expect(await list()).toEqual([]);
  expect(await nextRun(name)).toEqual(['0x00000000 1 decoded']);
});

test('the file of a newer version is left as it is', async () => {
  await runOnce('bookmark-add');
  fs.writeFileSync(storedPath(), '{"version":2}\n');
  const { run, messages } = await open(path);
  await run('bookmark-add', 'insert 00', 'save');
  expect(messages[0]).toContain('a newer hexink wrote it');
  expect(fs.readFileSync(storedPath(), 'utf8')).toBe('{"version":2}\n');
});

test('with no state folder to write in, bookmarks still work for the run', async () => {
  vi.stubEnv('XDG_STATE_HOME', path);
  const { run, list, messages } = await open(path);
  await run('bookmark-add a');
  expect(await list()).toEqual(['0x00000000 1 a']);
  expect(messages.join()).toContain('cannot store the bookmarks');
});

test('dead entries do not pile up', async () => {
  const bookmarks = bookmarksOf((await open(path)).editor.view.document);
  const many = Array.from({ length: 2000 }, (_, value) => ({ spans: [rangeAt(0n, 1)], value }));
  bookmarks.remove(
    bookmarks
      .add(many)
      .slice(1)
      .map(({ id }) => id),
  );
  expect(await nextRun()).toEqual(['0x00000000 1']);
  expect(fs.statSync(storedPath()).size).toBeLessThan(300);
});
