import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addStore } from '../../../source/commands/storage/open-document.js';
import { UnreadableError } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { finestParts, type Origin } from '../../../source/engine/document/pieces/piece.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { spansOf } from '../../../source/engine/document/selection.js';
import { Layer } from '../../../source/engine/modify/layer.js';
import { editorOn } from '../../support/editor.js';
import { seededBytes } from '../../support/scratch.js';
import { anyOperation, naiveOperation } from './naive.js';

const SIZE = 1500;

const span = fc
  .tuple(fc.nat(700), fc.integer({ min: 1, max: 700 }))
  .map(([start, length]) => `${start}:${length}`);
const anySelection = fc.oneof(
  fc.array(span, { minLength: 1, maxLength: 3 }).map((spans) => `select ${spans.join(' ')}`),
  fc
    .tuple(fc.nat(50), fc.integer({ min: 1, max: 11 }), fc.constantFrom(1, 5, 70, 90), fc.nat(4))
    .map(
      ([start, columns, rows, gap]) => `select-block ${start} ${columns} ${rows} --stride ${columns + gap}`,
    ),
);
const someBytes = fc.uint8Array({ minLength: 1, maxLength: 7 }).map((bytes) => Buffer.from(bytes));

const anyModification = fc.oneof(
  {
    weight: 3,
    arbitrary: anyOperation.map(({ name, type, value }) => ({
      command: `op ${name} ${value ?? ''} --type ${type}`,
      naive: (bytes: Buffer) => naiveOperation(bytes, name, type, value),
    })),
  },
  someBytes.map((key) => ({
    command: `op xor --key ${key.toString('hex')}`,
    naive: (bytes: Buffer) =>
      bytes.forEach((byte, index) => (bytes[index] = byte ^ key[index % key.length]!)),
  })),
  fc.tuple(someBytes, fc.boolean()).map(([pattern, whole]) => ({
    command: `fill ${pattern.toString('hex')} ${whole ? '--whole' : ''}`,
    naive: (bytes: Buffer) =>
      bytes.fill(pattern, 0, bytes.length - (whole ? bytes.length % pattern.length : 0)),
  })),
);

async function readInChunks(content: Rope, chunkSize: number) {
  const chunks = [];
  for await (const chunk of content.chunks(new Job(), chunkSize)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

async function editorOver(source: Origin) {
  const session = await editorOn(new Uint8Array());
  await addStore(session.editor, { name: 'source', source });
  return session;
}

test('stacked modifications of an edited document equal naive ones, at any chunk size', async () => {
  const steps = fc.array(fc.tuple(anySelection, anyModification, fc.nat(SIZE), someBytes), { maxLength: 8 });
  const property = fc.asyncProperty(
    steps,
    fc.integer({ min: 3, max: 40 }),
    fc.boolean(),
    async (plan, chunk, slow) => {
      const original = seededBytes(SIZE);
      const read = (offset: bigint, target: Uint8Array) => void original.copy(target, 0, Number(offset));
      const { editor, run, bytes } = await editorOver({
        size: BigInt(SIZE),
        read: slow ? (offset, target) => Promise.resolve().then(() => read(offset, target)) : read,
      });
      let expected = Buffer.from(original);
      for (const [select, { command, naive }, at, inserted] of plan) {
        await run(select, command);
        for (const { start, end } of spansOf(editor.view.selection!))
          naive(expected.subarray(Number(start), Number(end)));
        await run(`goto ${at}`, `insert ${inserted.toString('hex')}`);
        expected = Buffer.concat([expected.subarray(0, at), inserted, expected.subarray(at)]);
      }
      const { document } = editor.view;
      expect((await bytes()).toString('hex')).toBe(expected.toString('hex'));
      expect((await readInChunks(document.content, chunk)).equals(expected)).toBe(true);
      expect(expected.equals(await Rope.fromPieces(finestParts(document.content.pieces())).bytes())).toBe(
        true,
      );
      while (document.history.canUndo) await run('undo');
      expect((await bytes()).equals(original)).toBe(true);
    },
  );
  await fc.assert(property, { numRuns: 120 });
});

test('a key stays in step across the blocks of the kernel', async () => {
  const [data, key] = [seededBytes(100_000), seededBytes(37, 2)];
  const { run, bytes } = await editorOn(data);
  await run('select-all', 'op add 1', `op xor --key ${key.toString('hex')}`, 'op add 1');
  expect((await bytes()).equals(data.map((byte, index) => (((byte + 1) & 255) ^ key[index % 37]!) + 1))).toBe(
    true,
  );
});

test('thousands of operations out of step with each other, with edits between, can be read', async () => {
  const expected = seededBytes(256);
  const { run, bytes } = await editorOn(expected);
  for (let round = 0; round < 5000; round++) {
    await run(
      `select ${round % 3}:200`,
      'op add 0x01020304 --type u32',
      `goto ${100 + (round % 2)}`,
      'write 55',
    );
    naiveOperation(expected.subarray(round % 3, (round % 3) + 200), 'add', 'u32', 0x01020304n);
    expected[100 + (round % 2)] = 0x55;
  }
  expect(await bytes()).toEqual(expected);
});

test('on 100 GiB nothing is read until it is looked at', async () => {
  let bytesRead = 0;
  const { editor, run } = await editorOver({
    size: 100n << 30n,
    read: (_, target) => void (bytesRead += target.fill(1).length),
  });
  await run('select-all', 'fill random', 'undo', 'select-all', 'op xor 0x10', 'copy');
  await run(
    'select-block 2 4 6710886400',
    'op add 1 --type u16be',
    'select-block 8 3 6710886400',
    'fill aabb',
  );
  expect(bytesRead).toBe(0);
  const last = await editor.view.document.content.bytes((100n << 30n) - 16n);
  expect(Buffer.from(last).toString('hex')).toBe('1111111211121111aabbaa1111111111');
  expect(bytesRead).toBe(16);
});

test.each([3, 100])('the bytes between %i rows stay those of the file', async (rows) => {
  const { editor, run } = await editorOn(seededBytes(2000));
  const { document } = editor.view;
  await run(`select-block 4 5 ${rows}`, 'op not --type u16');
  const changed = [...finestParts(document.content.pieces())].filter(
    ({ origin }) => origin !== document.store.source,
  );
  expect(changed.map(({ length }) => length)).toEqual(new Array(rows).fill(4n));
});

test('an unreadable byte makes its element unreadable, in the offsets of the document', async () => {
  const { editor, run } = await editorOver({
    size: 64n,
    read(offset, target) {
      if (offset <= 21n && 21n < offset + BigInt(target.length))
        throw new UnreadableError({ start: 21n, end: 22n }, 'bad');
      target.fill(0);
    },
  });
  await run('select 8:32', 'op not', 'select 4:48', 'op swap --type u32', 'goto 0', 'insert 0000');
  const { content } = editor.view.document;
  await expect(content.bytes()).rejects.toMatchObject({ range: { start: 22n, end: 26n } });
  expect([...content.peek(20n, 8).states!]).toEqual([0, 0, 2, 2, 2, 2, 0, 0]);
});

test.each([
  'op rotl 3 --type u16be',
  'op xor --key 010203',
  'fill 010203',
  'fill random',
  'fill random-fast',
])('the layer of "%s" can be made again from its recipe', async (command) => {
  const { editor, run } = await editorOn(seededBytes(2000));
  await run('select-block 0 7 100', command);
  const [{ origin }] = editor.view.document.content.pieces();
  expect(await Rope.over(Layer.revive(origin.recipe!())).bytes()).toEqual(await Rope.over(origin).bytes());
});

test('bytes come out the same in a buffer that lies in the kernel', async () => {
  const { editor, run, bytes } = await editorOn(seededBytes(70_000));
  await run(
    'select 3:40004',
    'op add 77 --type u32be',
    'select 5..',
    'op xor --key 010203',
    'select 8:64',
    'op not',
  );
  const { content } = editor.view.document;
  const [{ origin }] = content.pieces({ start: 100n, end: 101n });
  const buffer = (origin as Layer).streamBuffer(70_000);
  await content.read(0n, buffer);
  expect((await bytes()).equals(buffer)).toBe(true);
});
