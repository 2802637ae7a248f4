import * as fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { END, ihex, lines } from '../../engine/convert/records.js';
import { crashes } from '../../support/crashes.js';
import { editorOn } from '../../support/editor.js';
import { onScreen } from '../../support/on-screen.js';
import { batch } from '../../support/program.js';
import { faultAt } from '../../support/safety.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';

const BIG = 17 << 20;

test.each([
  ['typing, undo and redo', ['type 0102', 'goto 9', 'insert 030405', 'delete', 'undo', 'undo', 'redo']],
  [
    'random fills and operations',
    ['select 10:5000', 'fill random', 'op add 3', 'select 0:99', 'fill random-fast'],
  ],
  [
    'a pasted rectangle',
    ['resize 9000', 'select-block 0 2 1500 --stride 5', 'copy', 'goto 1', 'paste --block'],
  ],
  ['rectangles', ['select-block 2 4 50', 'op not', 'delete']],
  ['replace-all', ['replace-all 41 424344']],
  ['a paste from before a save', ['select 0:4000', 'copy', 'fill 00', 'save', 'goto 9000', 'paste']],
  ['an undo across a save by rename', ['select 5:20000', 'delete', 'save', 'undo']],
])('recovers %s', async (_, edits) => {
  const { crashAfter, stateFiles } = crashes();
  const path = scratchFile(seededBytes(50_000));
  const { wanted, log } = await crashAfter(path, ...edits);
  expect(fs.statSync(log).mode & 0o777).toBe(0o600);
  const { run } = await editorOn(path, { recovery: 'recover' });
  await run('save');
  expect(fs.readFileSync(path).equals(wanted)).toBe(true);
  expect(stateFiles()).toEqual([]);
});

test('the log of an operation on 100 GiB is small', async () => {
  const { crash } = crashes();
  const path = scratchFile('');
  fs.truncateSync(path, 100 * 2 ** 30);
  const session = await onScreen(path);
  await session.run('select all', 'fill 0f', 'op xor 0xff');
  expect(fs.statSync(await crash(session)).size).toBeLessThan(1000);
  await (await editorOn(path, { recovery: 'recover' })).run('goto 99G', 'expect f0f0');
});

test('bytes from another file outlive that file, and a second crash', async () => {
  const { crashAfter, crash, logs } = crashes();
  const [path, other] = [scratchFile('ab'), scratchFile(seededBytes(BIG))];
  const { wanted } = await crashAfter(path, 'goto 1', `insert file:${other}`);
  fs.unlinkSync(other);
  const second = await onScreen(path, { recovery: 'recover' });
  await crash(second);
  expect(logs()).toHaveLength(1);
  expect((await (await editorOn(path, { recovery: 'recover' })).bytes()).equals(wanted)).toBe(true);
});

test('bytes that never reached the log are unreadable, not zeros', async () => {
  const { crashAfter } = crashes();
  const path = scratchFile('ab');
  const { log } = await crashAfter(path, `insert file:${scratchFile(seededBytes(BIG))}`);
  fs.truncateSync(log, 3 << 20);
  const { run, messages } = await editorOn(path, { recovery: 'recover' });
  expect(messages.join()).toContain('missing');
  await expect(run('save')).rejects.toThrow('had not reached the recovery log');
});

test('the next editor asks, and each answer does what it says', async () => {
  const { crashAfter, logs } = crashes();
  const path = `${scratchFile('')}.new`;
  await crashAfter(path, 'write text:kept');
  const answer = async (label: string) => {
    const session = await onScreen(path, { create: true });
    await session.run(...session.questions[0]!.choices.find((choice) => choice.label === label)!.commands);
    return session;
  };
  await (await answer('Keep for later')).run('close');
  expect(logs()).toHaveLength(1);
  const recovered = await answer('Recover');
  expect(String(await recovered.bytes())).toBe('kept');
  await recovered.run('close --force');
  expect(logs()).toEqual([]);
  await crashAfter(path, 'write 00');
  expect([await (await answer('Discard')).bytes(), logs()]).toEqual([Buffer.alloc(0), []]);
});

testNeeding('build')(
  'a script must say what becomes of pending edits, and keeps them until it saves',
  async () => {
    const { crashAfter, logs } = crashes();
    const path = scratchFile('abc');
    await crashAfter(path, 'write text:X');
    await expect((await editorOn(path)).run('write 00', 'save --force')).rejects.toThrow(
      '--recover or --discard',
    );
    expect(batch(path, [], ['--recover', '-o', '-']).stdout).toBe('Xbc');
    expect(logs()).toHaveLength(1);
    expect(batch(path, ['goto 2', 'write text:Z', 'save'], ['--discard-recovery']).status).toBe(0);
    expect([fs.readFileSync(path, 'latin1'), logs()]).toEqual(['abZ', []]);
  },
);

test.each([3000, BIG])('edits are never replayed onto a file of %i bytes that has changed', async (size) => {
  const { crashAfter, logs } = crashes();
  const path = scratchFile(Buffer.alloc(size));
  fs.utimesSync(path, 1000, 1000);
  await crashAfter(path, 'write 01');
  fs.writeFileSync(path, Buffer.alloc(size).fill(7, 2900, 2901));
  fs.utimesSync(path, 1000, 1000);
  await expect(editorOn(path, { recovery: 'recover' })).rejects.toThrow('the file has changed since');
  const { questions, run } = await onScreen(path);
  expect(questions[0]!.choices.map(({ label }) => label)).toEqual(['Keep for later', 'Discard']);
  expect(logs()).toHaveLength(1);
  await run('recover --force', 'goto 0', 'expect 01');
});

test('a damaged log gives what is whole, and an unreadable one is kept', async () => {
  const { crashAfter, logs } = crashes();
  const path = scratchFile('abc');
  const { log } = await crashAfter(path, 'write text:X');
  fs.appendFileSync(log, 'junk');
  const { bytes, messages } = await editorOn(path, { recovery: 'recover' });
  expect([String(await bytes()), messages.join()]).toEqual(['Xbc', expect.stringContaining('damaged')]);
  fs.unlinkSync(logs()[0]!);
  fs.writeFileSync(log, seededBytes(500));
  await expect(editorOn(path, { recovery: 'recover' })).rejects.toThrow('log is damaged');
  expect(logs()).toEqual([log]);
});

testNeeding('build')(
  'edits survive a save that was killed and rolled back, though the time stamps do not',
  async () => {
    const { crashAfter } = crashes();
    const path = scratchFile(Buffer.alloc(BIG));
    const { wanted } = await crashAfter(path, 'write 0102', 'goto 1M', 'write 0304');
    for (let step = 8; fs.readFileSync(path)[0] === 0; step++)
      expect(batch(path, ['save'], ['--recover'], { env: faultAt('kill', step) }).status).toBeNull();
    await editorOn(path);
    expect(fs.readFileSync(path)[0]).toBe(0);
    await (await editorOn(path, { recovery: 'recover' })).run('save');
    expect(fs.readFileSync(path).equals(wanted)).toBe(true);
  },
);

test('the log goes when the edits are undone or saved', async () => {
  const { logs } = crashes();
  const { run } = await onScreen(scratchFile('abc'));
  for (const ending of ['undo', 'save']) {
    await run('write 00');
    await expect.poll(logs, { timeout: 10_000 }).toHaveLength(1);
    await run(ending);
    expect(logs()).toEqual([]);
  }
});

// With no folder for a journal the save goes by rename, which takes `cp`.
for (const [spare, define] of [
  ['a temporary folder', test],
  ['none either', testNeeding('cp')],
] as const)
  define(`with no state folder and ${spare}, it says so and saves`, async () => {
    crashes();
    const path = scratchFile('abc');
    vi.stubEnv('XDG_STATE_HOME', '/proc/nowhere');
    vi.stubEnv('TMPDIR', spare === 'none either' ? '/proc/nowhere' : `${path}.tmp`);
    const { run, messages } = await onScreen(path);
    await run('write text:X', 'save');
    expect([messages[0], fs.readFileSync(path, 'latin1')]).toEqual([
      expect.stringContaining('No recovery'),
      'Xbc',
    ]);
  });

testNeeding('build')('a second hexink on the file is warned', async () => {
  crashes();
  const path = scratchFile('abc');
  const { run } = await onScreen(path);
  expect(batch(path, ['goto 0']).stderr).toContain(`another hexink (process ${process.pid})`);
  await run('close');
  expect(batch(path, ['goto 0']).stderr).toBe('');
});

test('a change from outside is reloaded in place when there are no edits, and reported when there are', async () => {
  crashes();
  const path = scratchFile('abcdef');
  const { run, editor, bytes, messages } = await onScreen(path);
  const lastMessage = () => expect.poll(() => messages.at(-1), { timeout: 10_000 });
  await run('goto 4');
  fs.appendFileSync(path, 'gh');
  await lastMessage().toContain('reloaded');
  expect([String(await bytes()), editor.view.caret]).toEqual(['abcdefgh', 4n]);
  await run('write text:X');
  fs.truncateSync(path, 2);
  await lastMessage().toContain('truncated');
  expect([...editor.view.document.content.peek(0n, 6).states!]).toEqual([0, 0, 2, 2, 0, 2]);
  fs.unlinkSync(path);
  await lastMessage().toContain('deleted');
});

test('after a HEX file is saved as a binary, its bookmarks and later edits are found under that name', async () => {
  const { crashAfter } = crashes();
  const path = scratchFile(lines(ihex('0000', '00', '0102'), ihex('0004', '00', '0506'), END), 'a.hex');
  const binary = path.replace(/hex$/, 'bin');
  await crashAfter(path, 'select 4:2', 'bookmark-add here', `save ${binary}`, 'goto 0', 'write 77');
  const { run, hex, answers } = await editorOn(binary, { recovery: 'recover' });
  await run('bookmark-list');
  expect([await hex(), answers.map(({ text }) => text)]).toEqual(['7702ffff0506', ['0x00000004 2 here']]);
});

test('the question says when Discard would drop the edits of other runs too', async () => {
  const { crashAfter } = crashes();
  const path = scratchFile('abc');
  await crashAfter(path, 'write 01');
  await crashAfter(path, 'write 02');
  expect((await onScreen(path)).questions[0]!.message).toContain('Discard also drops those of 1 other run.');
});

test('recovered edits that are undone while their bytes are being copied leave no log', async () => {
  const { crashAfter, logs } = crashes();
  const path = scratchFile('ab');
  await crashAfter(path, `insert file:${scratchFile(seededBytes(BIG))}`);
  await (await onScreen(path, { recovery: 'recover' })).run('undo');
  expect(logs()).toEqual([]);
});
