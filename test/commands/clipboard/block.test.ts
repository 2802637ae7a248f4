import { readFileSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import type { Screen } from '../../../source/commands/core/frontend.js';
import { UnreadableError } from '../../../source/engine/base/errors.js';
import { finestParts } from '../../../source/engine/document/pieces/piece.js';
import { Woven } from '../../../source/engine/document/pieces/woven.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { editorOn } from '../../support/editor.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';

afterEach(() => vi.unstubAllEnvs());

const LETTERS = Buffer.from('abcdefghijklmnopqrstuvwx');
const COPY = ['set width 4', 'select-block 0 2 2', 'copy'];

async function onScreen(content: Uint8Array | string) {
  for (const name of ['TMUX', 'STY', 'TERM']) vi.stubEnv(name, '');
  const session = await editorOn(content);
  const screen = { send: vi.fn(), adopt: vi.fn() } as unknown as Screen;
  session.editor.frontend = { ...session.editor.frontend, screen };
  return session;
}

test.each([
  [['goto 10', 'paste'], 'abcdefghijabefopqrstuvwx'],
  [['goto 10', 'paste --block'], 'abcdefghijabmnefqrstuvwx'],
  [['goto 10', 'paste --block --insert'], 'abcdefghijabklefmnopqrstuvwx'],
  [['goto 18', 'paste --block'], 'abcdefghijklmnopqrabuvef'],
  [['goto 22', 'paste --block --insert'], 'abcdefghijklmnopqrstuvabwxef'],
  [['set width 8', 'goto 10', 'paste --block'], 'abcdefghijabmnopqrefuvwx'],
  [['select-block 0 1 2 --stride 3', 'copy hex', 'goto 10', 'paste --block'], 'abcdefghijalmdopqrstuvwx'],
  [['select 0:3', 'copy', 'goto 10', 'paste --block'], 'abcdefghijabcnopqrstuvwx'],
])('in a script, %j', async (commands, expected) => {
  const { run, bytes } = await editorOn(LETTERS);
  await run(...COPY, ...commands);
  expect(String(await bytes())).toBe(expected);
});

test.each([
  ['paste', 'abcdefghijabmnefqrstuvwx'],
  ['paste --flat', 'abcdefghijabefopqrstuvwx'],
])('by hand, %s', async (command, expected) => {
  const { run, bytes, editor } = await onScreen(LETTERS);
  editor.view.columns = 4;
  await run('select-block 0 2 2', 'copy', 'goto 10');
  await editor.run({ ...editor.commands.parse(command)!, isByHand: true });
  expect(String(await bytes())).toBe(expected);
});

test.each([
  ['goto 19', 'paste --block', 'a 2x2 rectangle passes the end'],
  ['goto 23', 'paste --block --insert', 'a 2x2 rectangle passes the end'],
  ['goto 0', 'paste --block --flat', 'exclude each other'],
  ['goto 0', 'paste --block --as text', 'exclude each other'],
])('%s and %s change nothing', async (move, command, problem) => {
  const { run, bytes } = await editorOn(LETTERS);
  await expect(run(...COPY, move, command)).rejects.toThrow(problem);
  expect(await bytes()).toEqual(LETTERS);
});

test('a rectangle of any height pastes row by row, is one undo step, and is saved', async () => {
  const rowCount = fc.oneof(fc.integer({ min: 2, max: 9 }), fc.constantFrom(1024, 1025, 17_000));
  const small = fc.integer({ min: 1, max: 5 });
  await fc.assert(
    fc.asyncProperty(
      rowCount,
      small,
      small,
      fc.nat(9),
      fc.boolean(),
      async (rows, columns, gap, at, inserts) => {
        const stride = columns + gap;
        const before = Buffer.from(seededBytes(rows * stride + 20));
        const parts = [before.subarray(0, at)];
        for (let row = 0, from = at; row < rows; row++) {
          if (!inserts) from += columns;
          parts.push(before.subarray(3 + row * stride, 3 + row * stride + columns));
          parts.push(before.subarray(from, row === rows - 1 ? undefined : (from += gap)));
        }
        const after = Buffer.concat(parts);
        const path = scratchFile(before);
        const { run, bytes } = await editorOn(path);
        await run(`select-block 3 ${columns} ${rows} --stride ${stride}`, 'copy', `goto ${at}`);
        await run(`paste --block${inserts ? ' --insert' : ''}`);
        expect((await bytes()).equals(after)).toBe(true);
        await run('save', 'undo');
        expect(readFileSync(path).equals(after)).toBe(true);
        expect((await bytes()).equals(before)).toBe(true);
      },
    ),
    { numRuns: 30 },
  );
});

test('a column of 100 GiB is cut and put back at once', async () => {
  const path = scratchFile(LETTERS);
  truncateSync(path, 100 * 2 ** 30);
  const { run, editor } = await editorOn(path);
  const { document } = editor.view;
  await run(`select-block 1 2 ${25 * 2 ** 30} --stride 4`, 'cut', 'paste --block --insert');
  expect(document.size).toBe(100n << 30n);
  expect(Buffer.from(await document.content.bytes(0n, 24n))).toEqual(LETTERS);
});

test('any stretch of a woven rectangle reads as its parts do', async () => {
  const woven = new Woven(Rope.of(Buffer.from('ABCDEF')), Rope.of(Buffer.from('123456')), 2n, 5n);
  for (let start = 0; start < 12; start++) {
    for (let end = start + 1; end <= 12; end++) {
      const rope = Rope.over(woven).slice(BigInt(start), BigInt(end));
      for (const each of [rope, Rope.fromPieces(finestParts(rope.pieces()))])
        expect(String(Buffer.from(await each.bytes()))).toBe('AB123CD456EF'.slice(start, end));
    }
  }
});

test('bytes that cannot be read are reported where they lie in the woven rectangle', async () => {
  const bad = Rope.over({
    size: 2n,
    read() {
      throw new UnreadableError({ start: 0n, end: 2n }, 'bad sector');
    },
  });
  const woven = new Woven(Rope.of(Buffer.from('ABCDEF')), Rope.of(Buffer.from('1234')).concat(bad), 2n, 5n);
  await expect(Rope.over(woven).bytes()).rejects.toMatchObject({ range: { start: 8n, end: 10n } });
});

test("a script's select mode outlasts a copy", async () => {
  const { run, answers } = await editorOn(LETTERS);
  await run('select-mode', 'right', 'copy text', 'right', 'copy text');
  expect(answers.map(({ text }) => text)).toEqual(['ab', 'abc']);
});
