import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UnreadableError } from '../../../source/engine/base/errors.js';
import { ByteState, ChunkCache } from '../../../source/engine/document/chunk-cache.js';
import { Literal } from '../../../source/engine/document/pieces/literal.js';
import { Repeat, ZEROS } from '../../../source/engine/document/pieces/repeat.js';
import { heightOf, splice, type Tree } from '../../../source/engine/document/rope-tree.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { seededBytes } from '../../support/scratch.js';

const DATA = seededBytes(200);

/** A slow source of DATA, behind a cache of tiny chunks, that cannot read `bad`. */
function flakySource(bad = { start: 0n, end: 0n }) {
  const source = {
    size: BigInt(DATA.length),
    cache: new ChunkCache(4n, 64),
    reads: 0,
    async read(offset: bigint, target: Uint8Array) {
      source.reads++;
      if (offset < bad.end && offset + BigInt(target.length) > bad.start)
        throw new UnreadableError(bad, 'bad');
      target.set(DATA.subarray(Number(offset), Number(offset) + target.length));
    },
  };
  return source;
}

describe('a rope', () => {
  test('splices, slices and reads as an array does', async () => {
    const edit = fc.tuple(fc.nat(), fc.nat(40), fc.uint8Array({ maxLength: 9 }), fc.boolean());
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { maxLength: 60, size: 'max' }), async (edits) => {
        let rope = Rope.over(flakySource());
        let twin = [...DATA];
        for (const [place, count, bytes, copies] of edits) {
          const at = place % (twin.length + 1);
          const removed = Math.min(count, twin.length - at);
          const inserted = copies ? rope.slice(BigInt(count), BigInt(count + 30)) : Rope.of(bytes);
          twin = twin.toSpliced(at, removed, ...(copies ? twin.slice(count, count + 30) : bytes));
          rope = rope.splice(BigInt(at), BigInt(removed), inserted);
        }
        expect([...(await rope.bytes())]).toEqual(twin);
        await rope.peek(3n, 50).loading;
        expect(rope.peek(3n, 50)).toEqual({ bytes: Uint8Array.from(twin.slice(3, 53)) });
      }),
    );
  });

  test('stays balanced when every edit is at the same end', () => {
    const piece = { origin: new Literal(DATA), start: 0n, length: 1n };
    let tree: Tree | undefined;
    for (let count = 0n; count < 10_000n; count++) tree = splice(tree, count, count, piece);
    expect(heightOf(tree!)).toBeLessThan(1.45 * Math.log2(10_000));
  });

  test('edits near 2^64 without reading anything else', async () => {
    const rope = Rope.over(ZEROS).splice(2n ** 64n - 2n, 1n, Rope.of(Uint8Array.of(7)));
    expect([...(await rope.bytes(2n ** 64n - 3n))]).toEqual([0, 7, 0]);
  });

  test('repeats a pattern from any phase', () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 1 }), fc.nat(99), fc.nat(99), (pattern, offset, length) => {
        const target = new Uint8Array(length);
        new Repeat(pattern).read(BigInt(offset), target);
        expect(target).toEqual(target.map((_, index) => pattern[(offset + index) % pattern.length]));
      }),
    );
  });

  test('gives unreadable bytes in its own offsets, and never as zeros', async () => {
    const rope = Rope.of(Uint8Array.of(1, 2)).concat(Rope.over(flakySource({ start: 5n, end: 7n })));
    await expect(rope.bytes()).rejects.toMatchObject({ range: { start: 7n, end: 9n } });
    const pending = rope.peek(0n, 10);
    expect([...pending.states!]).toEqual([0, 0, ...Array(8).fill(ByteState.pending)]);
    await pending.loading;
    expect([...rope.peek(0n, 10).states!]).toEqual([0, 0, 0, 0, 0, 0, 0, 2, 2, 0]);
  });
});

test('the cache is bounded, and drops what was used longest ago', async () => {
  const source = { ...flakySource(), cache: new ChunkCache(4n, 2) };
  const fetched: bigint[] = [];
  const rope = Rope.over({ ...source, read: (offset: bigint) => void fetched.push(offset) });
  for (const offset of [0n, 4n, 0n, 8n, 0n, 4n]) rope.peek(offset, 1);
  expect(fetched).toEqual([0n, 4n, 8n, 4n]);
});
