import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { safetyOf } from '../../../source/commands/storage/state.js';
import { thisOwner } from '../../../source/engine/storage/state-folder/owner.js';
import { crashes } from '../../support/crashes.js';
import { editorOn } from '../../support/editor.js';
import { DEAD_OWNER, onScreen } from '../../support/on-screen.js';
import { batch, hexink } from '../../support/program.js';
import { faultAt } from '../../support/safety.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { loopDevice } from '../../support/system.js';

const BIG = 17 << 20;
const IMAGE = seededBytes(64 << 10);
const text = (path: string) => fs.readFileSync(path, 'latin1');
const run = (command: string, ...flags: string[]) => hexink(['-e', command, ...flags]);
const orphans = () =>
  run('orphans', '--json')
    .stdout.split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

function fileInFolder(content: Uint8Array | string) {
  const folder = join(scratchFolder(), 'folder');
  fs.mkdirSync(folder);
  return scratchFile(content, 'data.bin', folder);
}

function renameFile(path: string) {
  fs.renameSync(path, `${path}.moved`);
  return `${path}.moved`;
}

function renameFolder(path: string) {
  fs.renameSync(dirname(path), `${dirname(path)}.moved`);
  return `${dirname(path)}.moved/data.bin`;
}

const RENAMES = [
  ['file', renameFile],
  ['folder', renameFolder],
] as const;

/** Kills a save half-way. */
function tear(path: string, ...flags: string[]) {
  const before = fs.readFileSync(path);
  const edits = ['write text:XXXX', 'goto 9000', 'write text:YYYY', 'save'];
  for (let step = 6; fs.readFileSync(path).equals(before); step++)
    expect(batch(path, edits, flags, { env: faultAt('kill', step) }).status).toBeNull();
  expect(text(path)).not.toContain('YYYY');
}

describe.each(RENAMES)('after the %s is renamed', (_, rename) => {
  test.each([3, BIG])('the log of %i bytes is found', async (size) => {
    const { crashAfter, stateFiles } = crashes();
    const path = fileInFolder(Buffer.alloc(size, 'a'));
    await crashAfter(path, 'write text:X');
    const moved = rename(path);
    await (await editorOn(moved, { recovery: 'recover' })).run('save');
    expect([text(moved).slice(0, 3), stateFiles()]).toEqual(['Xaa', []]);
  });

  test('under the editor, edits from before and after are found', async () => {
    const { crash } = crashes();
    const path = fileInFolder(Buffer.alloc(BIG, 'a'));
    const session = await onScreen(path);
    await session.run('write text:X');
    const moved = rename(path);
    await session.run('write text:Y');
    await crash(session);
    await (await editorOn(moved, { recovery: 'recover' })).run('expect text:XYa');
  });

  test('a torn file is mended, even if another has taken its name', async () => {
    const { stateFiles } = crashes();
    const path = fileInFolder(IMAGE);
    tear(path);
    const moved = rename(path);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, IMAGE);
    await editorOn(path);
    await editorOn(moved);
    expect([fs.readFileSync(moved).equals(IMAGE), stateFiles()]).toEqual([true, []]);
  });

  test('the unfinished copy of a save is removed', async () => {
    crashes();
    const path = fileInFolder('abc');
    batch(path, ['insert 00', 'save'], [], { env: faultAt('kill', 3) });
    expect(fs.readdirSync(dirname(path))).toHaveLength(2);
    const moved = rename(path);
    await editorOn(moved);
    expect(fs.readdirSync(dirname(moved))).toHaveLength(1);
  });
});

test('a file with the same bytes, time and perhaps inode number gets no edits, and --recover says so', async () => {
  const { crashAfter, logs } = crashes();
  const path = scratchFile('abc');
  fs.utimesSync(path, 1000, 1000);
  await crashAfter(path, 'write text:X');
  fs.unlinkSync(path);
  const other = scratchFile('abc', 'other', dirname(path));
  fs.utimesSync(other, 1000, 1000);
  const { status, stderr } = batch(other, ['save'], ['--recover']);
  expect([status, text(other), logs().length]).toEqual([0, 'abc', 1]);
  expect(stderr).toContain(`warning: ${other} has no edits to recover`);
  expect(batch(`${path}.typo`, [], ['--recover'])).toMatchObject({
    status: 2,
    stderr: batch(`${path}.typo`, []).stderr,
  });
});

describe('a file that was deleted', () => {
  test('under the editor comes back whole, with its edits', async () => {
    const { logs, stateFiles } = crashes();
    const path = scratchFile(IMAGE);
    const session = await onScreen(path);
    await session.run('goto 5', 'insert text:new');
    const wanted = await session.bytes();
    fs.unlinkSync(path);
    const { document } = session.editor.view;
    await expect.poll(() => safetyOf(document).outside, { timeout: 10_000 }).toBe('deleted');
    safetyOf(document).log!.finish();
    fs.renameSync(logs()[0]!, logs()[0]!.replace(thisOwner(), DEAD_OWNER));
    await session.editor.documents.pop()!.close();
    const next = await onScreen(path, { create: true });
    expect(next.questions[0]!.choices[0]!.label).toBe('Recover');
    await next.editor.documents.pop()!.close();
    fs.writeFileSync(path, 'built again');
    expect(batch(path, ['save'], ['--recover']).status).toBe(2);
    expect(batch(path, ['recover --force'], ['-o', '-']).bytes.equals(wanted)).toBe(true);
    fs.unlinkSync(path);
    expect(batch(path, ['save'], ['--recover'])).toMatchObject({ status: 0, stderr: '' });
    expect([fs.readFileSync(path).equals(wanted), stateFiles()]).toEqual([true, []]);
  });

  test('after the crash gives the edits, and the rest is unreadable', async () => {
    const { crashAfter } = crashes();
    const path = scratchFile('abcdef');
    await crashAfter(path, 'write text:XY');
    fs.unlinkSync(path);
    const session = await editorOn(path, { recovery: 'recover' });
    expect(session.messages.join()).toContain('missing');
    await expect(session.run('save')).rejects.toThrow('cannot read the bytes at 0x2');
    await session.run('resize 2', 'save');
    expect(text(path)).toBe('XY');
  });
});

describe('orphans', () => {
  test('are listed and dropped with no FILE, a journal only by force, a live log never', async () => {
    const { crashAfter, logs } = crashes();
    const [edited, torn] = [scratchFile('abc'), scratchFile(IMAGE)];
    await crashAfter(edited, 'write 00');
    fs.unlinkSync(edited);
    tear(torn);
    await (await onScreen(scratchFile('live'))).run('write 00');
    await expect.poll(logs, { timeout: 10_000 }).toHaveLength(2);
    const [log, journal, ...others] = orphans();
    expect([log, journal, others]).toMatchObject([
      { kind: 'log', target: edited, missing: true },
      { kind: 'journal', target: torn, missing: false },
      [],
    ]);
    const live = logs().find((path) => path !== log.path)!;
    expect(run(`orphans-drop ${live} --force`).stderr).toContain('there is no orphan');
    expect(run('orphans-drop').status).toBe(2);
    expect(run('orphans-drop --all')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect(orphans()).toEqual([journal]);
    expect(run(`orphans-drop ${journal.id} --force`).status).toBe(0);
    expect([orphans(), logs()]).toEqual([[], [live]]);
  });

  test('are gone through one by one in the editor', async () => {
    const { crashAfter, logs } = crashes();
    const paths = [scratchFile('a'), scratchFile('b')];
    for (const path of paths) await crashAfter(path, 'write 00');
    const session = await onScreen(scratchFile(''));
    const choose = (label: string) =>
      session.run(...session.questions.at(-1)!.choices.find((choice) => choice.label === label)!.commands);
    await session.run('orphans');
    await choose('Next');
    expect(session.questions.at(-1)!.message).toContain(paths[1]);
    await choose('Drop');
    expect(session.questions.at(-1)).toMatchObject({ title: 'Orphan 1 of 1' });
    await choose('Open the file');
    expect([session.questions.at(-1)!.title, logs().length]).toEqual(['Unsaved edits', 1]);
  });
});

describe('a disk', () => {
  const loopTest = testNeeding('root', 'losetup', 'mknod');

  /** Gives the disk a name of the test's own, taking it from whichever had it. */
  function plugIn(device: string, name: string) {
    const numbers = text(`/sys/class/block/${device.slice('/dev/'.length)}/dev`)
      .trim()
      .split(':');
    fs.rmSync(name, { force: true });
    execFileSync('mknod', [name, 'b', ...numbers]);
    return name;
  }

  loopTest('that is torn is mended under a new name, and those that take its old one are left alone', () => {
    const { stateFiles } = crashes();
    const [image, name] = [scratchFile(IMAGE), join(scratchFolder(), 'sdb')];
    const first = loopDevice(image);
    tear(plugIn(first, name), '--writable');
    execFileSync('sync', [first]);
    for (const content of [seededBytes(IMAGE.length, 2), IMAGE]) {
      expect(batch(plugIn(loopDevice(scratchFile(content)), name), [], ['--writable']).status).toBe(0);
      expect(fs.readFileSync(name).equals(content)).toBe(true);
    }
    const again = loopDevice(image);
    expect(hexink(['dump', again])).toMatchObject({ status: 2, stderr: expect.stringContaining('is torn') });
    expect(batch(again, [], ['--writable']).stderr).toContain('rolled back');
    expect([fs.readFileSync(image).equals(IMAGE), stateFiles()]).toEqual([true, []]);
  });

  loopTest('finds its log under a new name, and its twin does not', async () => {
    const { crash } = crashes();
    const [image, name] = [scratchFile(IMAGE), join(scratchFolder(), 'sdb')];
    const session = await onScreen(plugIn(loopDevice(image), name), { writable: true });
    await session.run('write text:XY');
    await crash(session);
    const twin = loopDevice(scratchFile(IMAGE));
    const recover = (device: string) => batch(device, ['save'], ['--writable', '--recover']);
    expect(recover(twin).stderr).toContain('no edits to recover');
    expect(recover(plugIn(twin, name)).status).toBe(2);
    expect(recover(loopDevice(image))).toMatchObject({ status: 0, stderr: '' });
    expect(text(image).slice(0, 2)).toBe('XY');
  });

  loopTest(
    'that another program writes to gives old bytes or none, while our own save loses none',
    async () => {
      crashes();
      const content = seededBytes(4 << 20);
      const device = loopDevice(scratchFile(content));
      const { run, editor, bytes } = await editorOn(device, { writable: true });
      await run('select 0:2M', 'copy', 'goto 0', 'write text:XY', 'save');
      expect(content.subarray(0, 2 << 20).equals(await editor.clipboard.bytes())).toBe(true);
      await run('goto 3M', 'write text:XY', 'save');
      execFileSync('dd', ['if=/dev/zero', `of=${device}`, 'bs=1M', 'count=4', 'conv=fsync', 'status=none']);
      await expect(editor.clipboard.bytes()).rejects.toThrow('they are gone');
      await run('undo');
      expect((await bytes()).subarray(3 << 20, (3 << 20) + 3)).toEqual(
        Buffer.of(content[3 << 20]!, content[(3 << 20) + 1]!, 0),
      );
    },
  );
});
