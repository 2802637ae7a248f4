import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cancelled, UnreadableError } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { Repeat } from '../../../source/engine/document/pieces/repeat.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { leafAfter, leafAt, leafBefore } from '../../../source/engine/templates/locate.js';
import { leafMarks } from '../../../source/engine/templates/marks.js';
import { pathOf } from '../../../source/engine/templates/path-of.js';
import { seededBytes } from '../../support/scratch.js';
import { report, treeOf, valueAt } from '../../support/templates.js';

const RECORDS = [
  {
    name: 'r',
    repeat: 'toEnd',
    Fields: [
      { name: 'n', type: 'uint8' },
      { name: 'data', type: 'bytes', size: 'n % 4' },
    ],
  },
];

/** The plain twin of `RECORDS`: the offset and size of every leaf. */
function leavesOf(bytes: Uint8Array) {
  const leaves = [];
  for (let offset = 0, index = 0; offset < bytes.length; index++) {
    const size = Math.min(bytes[offset] % 4, bytes.length - offset - 1);
    leaves.push({ path: `r[${index}].n`, offset, size: 1 });
    if (size > 0) leaves.push({ path: `r[${index}].data`, offset: offset + 1, size });
    offset += 1 + size;
  }
  return leaves;
}

test('the last of a trillion records costs one read', async () => {
  let bytesRead = 0;
  const source = { size: 8n * 10n ** 12n, read: (_, target) => void (bytesRead += target.fill(1).length) };
  const record = [
    { name: 'a', type: 'uint32' },
    { name: 'b', type: 'uint8', array: 4 },
  ];
  const tree = treeOf([{ name: 'r', array: 10 ** 12, Fields: record }], Rope.over(source));
  expect(await valueAt(tree, 'r[-1].b[3]')).toBe('1');
  expect(pathOf(await tree.evaluate(new Job(), () => leafAt(tree, 4e12 + 5)))).toBe('r[500000000000].b[1]');
  expect(bytesRead).toBeLessThanOrEqual(2 * 16_384);
});

test('fields are found by offset, in any order, as a plain walk finds them', async () => {
  const bytes = seededBytes(400_000);
  const leaves = leavesOf(bytes);
  const tree = treeOf(RECORDS, bytes);
  const ask = async (question) => {
    const leaf = await tree.evaluate(new Job(), question);
    return leaf && pathOf(leaf);
  };
  const agrees = async (offset: number) => {
    expect(await ask(() => leafAt(tree, offset))).toBe(leaves.findLast((leaf) => leaf.offset <= offset).path);
    expect(await ask(() => leafAfter(tree, offset))).toBe(leaves.find((leaf) => leaf.offset > offset)?.path);
    expect(await ask(() => leafBefore(tree, offset))).toBe(
      leaves.findLast((leaf) => leaf.offset < offset)?.path,
    );
  };
  await fc.assert(fc.asyncProperty(fc.nat(bytes.length - 1), agrees));
});

test('marks cover a range once each, in order, from the offset of the template', async () => {
  const bytes = seededBytes(3000);
  const starts = [];
  for await (const { range } of leafMarks(
    treeOf(RECORDS, bytes, {}, 10n),
    { start: 100n, end: 2500n },
    new Job(),
  ))
    starts.push(Number(range.start) - 10);
  const expected = leavesOf(bytes.subarray(10)).filter(
    ({ offset, size }) => offset + size > 90 && offset < 2490,
  );
  expect(starts).toEqual(expected.map(({ offset }) => offset));
});

test('a source that answers later gives the same report', async () => {
  const bytes = seededBytes(40_000);
  const read = async (offset, target) => {
    await new Promise((resolve) => setImmediate(resolve));
    target.set(bytes.subarray(Number(offset), Number(offset) + target.length));
  };
  const slow = await report(treeOf(RECORDS, Rope.over({ size: 40_000n, read, slow: true })));
  expect(JSON.stringify(slow.values)).toBe(JSON.stringify((await report(treeOf(RECORDS, bytes))).values));
});

test('unreadable bytes mark their field, and no other', async () => {
  const read = (offset, target) => {
    if (offset < 2n && offset + BigInt(target.length) > 1n)
      throw new UnreadableError({ start: 1n, end: 2n }, 'bad');
    target.fill(7);
  };
  const { values, error } = await report(
    treeOf([{ name: 'x', size: 1, array: 3 }], Rope.over({ size: 3n, read })),
  );
  expect([values, error]).toEqual([{ 'x[0]': 7, 'x[2]': 7 }, 'x[1]: its bytes cannot be read']);
});

test.each([
  ['a walk', RECORDS, 'r[-1].n'],
  ['a search', [{ name: 's', type: 'string' }], 's'],
])('%s without end lets timers run, and can be cancelled', async (_, fields, path) => {
  const job = new Job();
  setTimeout(() => job.cancel(), 20);
  const endless = Rope.over(new Repeat(Uint8Array.of(1)), 0n, 1n << 50n);
  await expect(valueAt(treeOf(fields, endless), path, job)).rejects.toThrow(Cancelled);
});
