import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UnreadableError } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { edgeOfRun } from '../../../source/engine/overview/edge-of-run.js';
import { Histogram } from '../../../source/engine/overview/histogram.js';
import { divide, Overview } from '../../../source/engine/overview/overview.js';
import { seededBytes } from '../../support/scratch.js';

const whole = (content: Rope) => ({ start: 0n, end: content.size });

test('a histogram counts every byte', () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array({ maxLength: 300 }), async (bytes) => {
      const { counts } = await Histogram.of(Rope.of(bytes), new Job());
      expect([...counts]).toEqual(
        [...counts].map((_, value) => bytes.filter((byte) => byte === value).length),
      );
    }),
  ));

test('the overview tells zeros, text and noise apart, and in the end has seen every byte once', async () => {
  const parts = [Buffer.alloc(50_000), Buffer.alloc(50_000, 'abcd'), seededBytes(50_000)];
  const content = Rope.of(Buffer.concat(parts));
  const overview = new Overview(content, divide(whole(content), 3), false);
  while (!overview.isFinished) await overview.refine(new Job());
  expect(overview.cells.map(({ summary }) => summary)).toEqual([
    { entropy: 0, byteClass: 'zero' },
    { entropy: 0.25, byteClass: 'printable' },
    { entropy: expect.closeTo(1, 2), byteClass: undefined },
  ]);
  expect(overview.cells[2]!.histogram.counts).toEqual(
    (await Histogram.of(Rope.of(parts[2]!), new Job())).counts,
  );
});

test('the first look at a huge source reads one block a cell, and an edit costs only its own cell', async () => {
  let reads = 0;
  const content = Rope.over({ size: 1n << 60n, read: () => void reads++ });
  const ranges = divide(whole(content), 20);
  const overview = new Overview(content, ranges, false);
  await overview.refine(new Job());
  expect(reads).toBe(20);
  const next = new Overview(content, ranges, false, { overview, changed: { start: 5n, end: 6n } });
  expect(next.cells.filter(({ samples }) => samples === 0)).toHaveLength(1);
});

test('a run ends at the nearest other byte in each direction', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(20_000), fc.nat(20_000), async (before, after) => {
      const content = Rope.of(Buffer.alloc(before + after + 3, 9).fill(5, 1, before + after + 2));
      const edge = (direction: 'forward' | 'backward') =>
        edgeOfRun(content, whole(content), BigInt(before + 1), direction, new Job());
      expect([await edge('backward'), await edge('forward')]).toEqual([1n, content.size - 1n]);
    }),
    { numRuns: 30 },
  ));

test('a run ends at bytes that cannot be read', async () => {
  const hole = Rope.over({
    size: 100n,
    read() {
      throw new UnreadableError({ start: 0n, end: 100n }, 'a hole', true);
    },
  });
  const content = hole.concat(Rope.of(Buffer.alloc(50))).concat(hole);
  expect(await edgeOfRun(content, whole(content), 120n, 'forward', new Job())).toBe(150n);
  expect(await edgeOfRun(content, whole(content), 120n, 'backward', new Job())).toBe(100n);
});
