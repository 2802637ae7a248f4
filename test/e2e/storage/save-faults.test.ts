import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { injectFault } from '../../support/faults.cjs';
import { batch, hexink } from '../../support/program.js';
import { faultAt, privateState } from '../../support/safety.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';

const OLD = seededBytes(300_000);
const OVERWRITES = ['write 01020304', 'goto 200000', 'write 05060708'];

const KINDS = [
  { kind: 'an overwrite', edits: OVERWRITES },
  { kind: 'an insertion', edits: ['goto 5', 'insert aa'] },
  { kind: 'an insertion under two names', edits: ['goto 5', 'insert aa'], linked: true },
  { kind: 'a deletion under two names', edits: ['select 5:9000', 'delete'], linked: true },
];

function freshFile(linked = false) {
  const path = scratchFile(OLD);
  if (linked) fs.linkSync(path, `${path}.link`);
  return {
    path,
    strays: () => fs.readdirSync(dirname(path)).filter((name) => !/^data\.bin(\.link)?$/.test(name)),
  };
}

async function edited(path: string, edits: string[]) {
  const session = await editorOn(path);
  await session.run(...edits);
  return { ...session, wanted: await session.bytes() };
}

function condition(path: string, wanted: Buffer) {
  const bytes = fs.readFileSync(path);
  return bytes.equals(OLD) ? 'old' : bytes.equals(wanted) ? 'new' : 'torn';
}

const killedSave = (path: string, edits: string[], step: number) =>
  batch(path, [...edits, 'save'], [], { env: faultAt('kill', step) }).status === null;

const tearingSteps = new Map<string[], number>();

/** Kills a save at the first step that leaves the file half-written. */
async function tornFile(edits: string[], linked = false) {
  for (let step = tearingSteps.get(edits) ?? 6; ; step++) {
    const { path } = freshFile(linked);
    const { wanted } = await edited(path, edits);
    expect(killedSave(path, edits, step)).toBe(true);
    tearingSteps.set(edits, step);
    if (condition(path, wanted) === 'torn') return { path, step, wanted };
    await editorOn(path);
  }
}

describe.each(KINDS)('saving $kind', ({ edits, linked }) => {
  test('killed at each step, the next open leaves the file whole and says what it did', async () => {
    const stateFiles = privateState();
    const outcomes = new Set<string>();
    for (let step = 1; ; step++) {
      const { path, strays } = freshFile(linked);
      const { wanted } = await edited(path, edits);
      if (!killedSave(path, edits, step)) break;
      const before = condition(path, wanted);
      const { messages, bytes } = await editorOn(linked ? `${path}.link` : path);
      expect(condition(path, wanted)).toBe(before === 'torn' ? 'old' : before);
      expect((await bytes()).equals(fs.readFileSync(path))).toBe(true);
      if (before === 'torn') expect(messages.join()).toMatch(/interrupted.*restored/);
      expect([...strays(), ...stateFiles()]).toEqual([]);
      outcomes.add(before);
    }
    const isInPlace = linked || edits === OVERWRITES;
    expect([...outcomes]).toEqual(isInPlace ? ['old', 'torn', 'new'] : ['old', 'new']);
  });

  test.each(['fail', 'break'])(
    'when each step in turn %ss, the edits stay and a second try works',
    async (how) => {
      const stateFiles = privateState();
      const struckCalls = new Set<string>();
      for (let step = 1; ; step++) {
        const { path, strays } = freshFile(linked);
        const { run, bytes, wanted, editor } = await edited(path, edits);
        const removeFault = injectFault(how, step, step % 2 ? 'EIO' : 'ENOSPC');
        const error = await run('save').catch((failure: Error) => failure);
        const struck = removeFault();
        if (!struck) break;
        struckCalls.add(struck);
        expect(editor.view.document.modified).toBe(error !== undefined);
        expect((await bytes()).equals(wanted)).toBe(true);
        if (error) expect(error.message).toMatch(/^cannot save .*injected fault/);
        if (!error?.message.includes('half-written'))
          expect(condition(path, wanted)).toBe(error ? 'old' : 'new');
        if (how === 'fail') expect(String(error)).not.toContain('half-written');
        if (how === 'fail' && error) expect([...strays(), ...stateFiles()]).toEqual([]);

        await run('save');
        expect(condition(path, wanted)).toBe('new');
        while (editor.view.document.history.canUndo) await run('undo');
        expect((await bytes()).equals(OLD)).toBe(true);
      }
      expect([...struckCalls]).toEqual(expect.arrayContaining(['writeSync', 'fsync', 'unlinkSync']));
    },
  );
});

test.each([KINDS[0]!, KINDS[3]!])('the repair of $kind can be killed at each step too', async (kind) => {
  const stateFiles = privateState();
  const { step: tearing, wanted, path: first } = await tornFile(kind.edits, kind.linked);
  await editorOn(first);
  let step = 1;
  for (; ; step++) {
    const { path } = freshFile(kind.linked);
    killedSave(path, kind.edits, tearing);
    const { status } = batch(path, ['goto 0'], [], { env: faultAt('kill', step) });
    await editorOn(path);
    expect(condition(path, wanted)).toBe('old');
    expect(stateFiles()).toEqual([]);
    if (status === 0) break;
  }
  expect(step).toBeGreaterThan(3);
});

test('a new file appears whole or not at all', async () => {
  privateState();
  for (let step = 1; ; step++) {
    const { path, strays } = freshFile();
    const { status } = batch(path, [`save ${path}.copy`], [], { env: faultAt('kill', step) });
    await editorOn(`${path}.copy`, { create: true });
    if (strays().length > 0 || status === 0) {
      expect(strays()).toEqual(['data.bin.copy']);
      expect(fs.readFileSync(`${path}.copy`).equals(OLD)).toBe(true);
    }
    if (status === 0) break;
  }
});

test('a journal is replayed only by a run that may write, onto the bytes it was made for', async () => {
  const stateFiles = privateState();
  const { path, wanted, step } = await tornFile(OVERWRITES);
  const torn = fs.readFileSync(path);
  for (const args of [
    ['dump', path],
    [path, '--read-only', '-e', 'goto 0'],
  ]) {
    expect(hexink(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('torn') });
  }
  expect(fs.readFileSync(path).equals(torn)).toBe(true);
  fs.utimesSync(path, 1, 1);
  await editorOn(path);
  expect(condition(path, wanted)).toBe('old');

  const otherByte = Buffer.from(torn).fill(0xee, 0, 1);
  for (const content of [otherByte, seededBytes(OLD.length, 2).fill(torn.subarray(0, 4), 0, 4)]) {
    fs.writeFileSync(path, OLD);
    killedSave(path, OVERWRITES, step);
    fs.writeFileSync(path, content);
    expect((await editorOn(path)).messages.join()).toContain('has changed since');
    expect(fs.readFileSync(path).equals(content)).toBe(true);
  }
  expect(stateFiles().map((file) => file.endsWith('.unused'))).toEqual([true, true]);
});

test('a damaged journal is kept, and never replayed', async () => {
  const stateFiles = privateState();
  const { path } = await tornFile(OVERWRITES);
  const [torn, [journal]] = [fs.readFileSync(path), stateFiles()];
  expect(fs.statSync(journal!).mode & 0o777).toBe(0o600);
  const bytes = fs.readFileSync(journal!);
  bytes[bytes.length - 24]! ^= 1;
  fs.writeFileSync(journal!, bytes);
  expect((await editorOn(path)).messages.join()).toContain('journal cannot be read');
  expect(fs.readFileSync(path).equals(torn)).toBe(true);
  expect(stateFiles()).toEqual([`${journal}.unused`]);
});
