import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { opposite } from '../../../source/engine/diff/alignment.js';
import { Comparison } from '../../../source/engine/diff/comparison.js';
import { hasEditIn, unsavedChanges } from '../../../source/engine/diff/unsaved-changes.js';
import { Document } from '../../../source/engine/document/document.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { memoryStore } from '../../../source/engine/storage/stores/memory-store.js';
import { applyDifferences, edited, TEXTURES } from '../../support/differences.js';
import { seededBytes } from '../../support/scratch.js';

const documentOf = (bytes: Uint8Array) => new Document(memoryStore('data', bytes));
const bytesOf = async (document: Document) => Buffer.from(await document.content.bytes());

function meteredDocument(bytes: Uint8Array, meter: { read: number }) {
  const read = (offset: bigint, target: Uint8Array) => {
    meter.read += target.length;
    target.set(bytes.subarray(Number(offset), Number(offset) + target.length));
  };
  return new Document({ name: 'metered', source: { size: BigInt(bytes.length), read } });
}

const length = fc.oneof(fc.nat(3), fc.nat(50_000));
const step = fc.record({
  side: fc.constantFrom('a', 'b'),
  place: fc.nat(1000),
  removed: length,
  inserted: fc.option(length),
  then: fc.constantFrom('nothing', 'undo', 'start', 'finish'),
});

function edit(
  document: Document,
  { place, removed, inserted }: { place: number; removed: number; inserted: number | null },
) {
  const offset = Math.floor((Number(document.size) * place) / 1000);
  const cut = Math.min(removed, Number(document.size) - offset);
  document.splice(BigInt(offset), BigInt(cut), Rope.of(seededBytes(inserted ?? cut, place + 50)));
}

test.each(['shifts', 'offsets'] as const)('by %s, it stays true through edits, also while it runs', (mode) =>
  fc.assert(
    fc.asyncProperty(
      fc.constantFrom(0, 50, 200_000),
      fc.array(step, { maxLength: 8 }),
      async (size, steps) => {
        const start = TEXTURES.sparse!(size, 1);
        const documents = { a: documentOf(start), b: documentOf(start) };
        const comparison = new Comparison(documents, mode);
        let running = Promise.resolve();
        for (const { side, then, ...change } of steps) {
          edit(documents[side], change);
          if (then === 'undo') documents[side].undo();
          if (then === 'start' || then === 'finish')
            running = running.then(() => comparison.refine(new Job()));
          await (then === 'finish' ? running : undefined);
        }
        await running;
        await comparison.refine(new Job());
        const [a, b] = [await bytesOf(documents.a), await bytesOf(documents.b)];
        expect(comparison.isComplete).toBe(true);
        expect(applyDifferences(a, b, comparison.alignment.entries).equals(b)).toBe(true);
      },
    ),
  ),
);

test.each([
  ['similar', (a: Buffer) => edited(a, [{ at: 100, remove: 0, insert: Uint8Array.of(1) }])],
  ['unrelated', (a: Buffer) => seededBytes(a.length + 5, 77)],
  [
    'much longer',
    (a: Buffer) => edited(a, [{ at: 2_000_000, remove: 0, insert: seededBytes(4_000_000, 77) }]),
  ],
])(
  'a key typed in %s files reads only its surroundings, and undoing it leaves no trace',
  async (_name, vary) => {
    const meter = { read: 0 };
    const a = seededBytes(4_000_000);
    const documents = { a: meteredDocument(a, meter), b: meteredDocument(vary(a), meter) };
    const comparison = new Comparison(documents, 'shifts');
    await comparison.refine(new Job());
    const before = comparison.alignment;
    meter.read = 0;
    documents.a.splice(2_000_000n, 0n, Rope.of(Uint8Array.of(7)));
    await comparison.refine(new Job());
    expect(meter.read).toBeLessThan(1_000_000);
    documents.a.undo();
    await comparison.refine(new Job());
    expect(comparison.alignment).toEqual(before);
  },
);

test('too many differences are joined with their neighbours', async () => {
  const a = seededBytes(50_000);
  const b = a.map((byte, index) => (byte < 8 && index % 8 === 0 ? 0xff : byte));
  const comparison = new Comparison({ a: documentOf(a), b: documentOf(b) }, 'shifts', 20);
  await comparison.refine(new Job());
  expect(comparison.isCoarse).toBe(true);
  expect(comparison.alignment.entries.length).toBeLessThanOrEqual(20);
  expect(applyDifferences(a, b, comparison.alignment.entries).equals(b)).toBe(true);
});

test('offsets face each other across an insertion', () => {
  const alignment = { entries: [{ aStart: 4, aEnd: 4, bStart: 4, bEnd: 7 }], sizes: { a: 6, b: 9 } };
  expect([3, 4, 5, 6].map((offset) => opposite(alignment, 'a', offset))).toEqual([3, 7, 8, 9]);
  expect([3, 4, 6, 7, 9].map((offset) => opposite(alignment, 'b', offset))).toEqual([3, 4, 4, 4, 6]);
});

async function changesOf(document: Document) {
  const found = [];
  for await (const { saved, now } of unsavedChanges(document, new Job())) {
    found.push({
      aStart: Number(saved.start),
      aEnd: Number(saved.end),
      bStart: Number(now.start),
      bEnd: Number(now.end),
    });
  }
  return found;
}

test('the unsaved changes turn what is saved into the content, also after bytes were moved', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(step, fc.boolean())), async (steps) => {
      const saved = seededBytes(100_000);
      const document = documentOf(saved);
      for (const [change, copies] of steps) {
        if (copies)
          document.splice(
            document.size / 3n,
            0n,
            document.content.slice(BigInt(change.place * 90), BigInt(change.place * 90 + change.removed)),
          );
        else edit(document, change);
      }
      const now = await bytesOf(document);
      expect(applyDifferences(saved, now, await changesOf(document)).equals(now)).toBe(true);
    }),
  ));

test('a copy of the end pasted at the start is one change, and rewriting a byte as it was is none', async () => {
  const saved = seededBytes(1000);
  const document = documentOf(saved);
  document.overwrite(500n, Rope.of(saved.subarray(500, 501)));
  document.splice(0n, 0n, document.content.slice(990n));
  expect(await changesOf(document)).toEqual([{ aStart: 0, aEnd: 0, bStart: 0, bEnd: 10 }]);
});

test('a write, a removal and a cut at the end each mark only their own part', () => {
  const document = documentOf(seededBytes(100));
  document.overwrite(19n, Rope.of(Uint8Array.of(1)));
  document.splice(40n, 5n, Rope.EMPTY);
  document.splice(80n, 15n, Rope.EMPTY);
  const parts = Array.from({ length: 8 }, (_, index) => BigInt(10 * index));
  expect(parts.filter((start) => hasEditIn(document, { start, end: start + 10n }))).toEqual([10n, 40n, 70n]);
});
