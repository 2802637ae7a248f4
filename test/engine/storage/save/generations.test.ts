import * as fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { Generation } from '../../../../source/engine/document/generation.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { findChanges } from '../../../../source/engine/storage/save/changed-ranges.js';
import { saveInPlace } from '../../../../source/engine/storage/save/in-place.js';
import { openStore } from '../../../../source/engine/storage/stores/open-store.js';
import { editorOn } from '../../../support/editor.js';
import { privateState } from '../../../support/safety.js';
import { scratchFile, seededBytes } from '../../../support/scratch.js';

const action = fc.record({
  kind: fc.constantFrom(
    'write',
    'insert',
    'delete',
    'copy',
    'paste',
    'resize',
    'undo',
    'redo',
    'save',
    'save',
  ),
  at: fc.nat(200_000),
  length: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 90_000 })),
});

test('edits, undos and saves agree with plain arrays, under one name or two', async () => {
  const stateFiles = privateState();
  const property = fc.asyncProperty(
    fc.array(action, { minLength: 12, maxLength: 24 }),
    fc.boolean(),
    async (actions, linked) => {
      const states = [seededBytes(150_000)];
      const path = scratchFile(states[0]!);
      if (linked) fs.linkSync(path, `${path}.link`);
      const { editor, run, bytes } = await editorOn(path);
      const { document } = editor.view;
      let [index, onDisk, clip] = [0, states[0]!, { rope: Rope.EMPTY, bytes: Buffer.alloc(0) }];
      const edit = (at: number, removed: number, data: { rope: Rope; bytes: Buffer }) => {
        const old = states[index]!;
        removed = Math.min(removed, old.length - at);
        if (removed === 0 && data.bytes.length === 0) return;
        document.splice(BigInt(at), BigInt(removed), data.rope);
        states.splice(
          ++index,
          Infinity,
          Buffer.concat([old.subarray(0, at), data.bytes, old.subarray(at + removed)]),
        );
      };
      for (const { kind, at: place, length } of actions) {
        const now = states[index]!;
        const at = place % (now.length + 1);
        const fresh = { rope: Rope.of(seededBytes(length, place)), bytes: seededBytes(length, place) };
        if (kind === 'write' || kind === 'insert') edit(at, kind === 'write' ? length : 0, fresh);
        if (kind === 'delete') edit(at, length, { rope: Rope.EMPTY, bytes: Buffer.alloc(0) });
        if (kind === 'paste') edit(at, clip.bytes.length, clip);
        if (kind === 'copy')
          clip = {
            rope: document.content.slice(BigInt(at), BigInt(at + length)),
            bytes: now.subarray(at, at + length),
          };
        if (kind === 'resize' && place !== now.length) {
          await run(`resize ${place}`);
          states.splice(++index, Infinity, Buffer.concat([now], place));
        }
        if (kind === 'undo' && document.undo() !== undefined) index--;
        if (kind === 'redo' && document.redo() !== undefined) index++;
        if (kind === 'save') [onDisk] = [now, await run('save')];
        expect((await bytes()).equals(states[index]!)).toBe(true);
        expect(fs.readFileSync(linked ? `${path}.link` : path).equals(onDisk)).toBe(true);
      }
      while (document.undo() !== undefined);
      await run('save');
      expect(fs.readFileSync(path).equals(states[0]!)).toBe(true);
      expect(clip.bytes.equals(await clip.rope.bytes())).toBe(true);
    },
  );
  await fc.assert(property, { numRuns: 25 });
  expect(stateFiles()).toEqual([]);
});

test('pieces of a closed store keep their bytes when the file is opened again and saved', async () => {
  const path = scratchFile('abcdef');
  const first = await openStore(path);
  const kept = Rope.over(first.source);
  await first.close?.();
  for (let count = 0; count < 40; count++) await (await openStore(scratchFile('other'))).close?.();
  const { run } = await editorOn(path);
  await run('write text:XY', 'save', 'insert text:Z', 'save');
  expect(fs.readFileSync(path, 'latin1')).toBe('XYZcdef');
  expect(Buffer.from(await kept.bytes()).toString()).toBe('abcdef');
});

function memoryMedium(bytes: Buffer) {
  const writes: [number, number][] = [];
  const medium = {
    name: 'memory',
    currentSize: () => BigInt(bytes.length),
    read: (offset: bigint, target: Uint8Array) => void bytes.copy(target, 0, Number(offset)),
    write(offset: bigint, data: Uint8Array) {
      writes.push([Number(offset), data.length]);
      bytes.set(data, Number(offset));
    },
    sync() {},
  };
  return { medium, writes, source: new Generation(medium, BigInt(bytes.length)) };
}

test('only the edited bytes are written, after an undo across a save too', async () => {
  const { medium, writes, source } = memoryMedium(Buffer.alloc(100_000, 1));
  const content = Rope.over(source).splice(3n, 2n, Rope.of(Uint8Array.of(7, 8)));
  await saveInPlace(medium, source, content.splice(9n, 1n, Rope.of(Uint8Array.of(9))), {}, new Job());
  await saveInPlace(medium, source, content, {}, new Job());
  expect(writes).toEqual([
    [3, 2],
    [9, 1],
    [9, 1],
  ]);
});

test('the first generation is still readable after thousands of saves', async () => {
  const { medium, source } = memoryMedium(Buffer.alloc(4));
  for (let count = 1; count <= 2000; count++) {
    const content = Rope.over(source.latest).splice(0n, 1n, Rope.of(Uint8Array.of(count)));
    await saveInPlace(medium, source, content, {}, new Job());
  }
  expect([...(await Rope.over(source).bytes())]).toEqual([0, 0, 0, 0]);
});

test('very many changes merge into a bounded list that still covers them', async () => {
  const { source } = memoryMedium(Buffer.alloc(1_000_000));
  const [byte] = Rope.of(Uint8Array.of(1)).pieces();
  const pairs = Array.from({ length: 50_000 }, (_, index) => [
    byte!,
    { origin: source, start: BigInt(index * 20 + 1), length: 19n },
  ]);
  const { ranges, total } = await findChanges(source, Rope.fromPieces(pairs.flat()), new Job());
  expect(ranges).toEqual([{ start: 0n, end: 999_981n }]);
  expect(total).toBe(999_981n);
});

test('a save that is cancelled while writing puts the old bytes back', async () => {
  const bytes = seededBytes(2 << 20);
  const { medium, source } = memoryMedium(bytes);
  const job = new Job();
  const cancelling = {
    ...medium,
    write: (offset: bigint, data: Uint8Array) => (job.cancel(), medium.write(offset, data)),
  };
  await expect(saveInPlace(cancelling, source, Rope.of(seededBytes(2 << 20, 2)), {}, job)).rejects.toThrow(
    'cancelled',
  );
  expect(bytes.equals(seededBytes(2 << 20))).toBe(true);
  expect(source.latest).toBe(source);
});
