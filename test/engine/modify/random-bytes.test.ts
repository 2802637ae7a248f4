import { createCipheriv } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Rope } from '../../../source/engine/document/rope.js';
import { RandomBytes } from '../../../source/engine/modify/random-bytes.js';

test('random is MT19937, keyed by the seed and the number of the block', async () => {
  // The reference program seeds with 0x123, 0x234, 0x345, 0x456, and prints 1000 outputs.
  const start = 0x456_0000_0345n * 65536n;
  const bytes = Buffer.from(
    await Rope.over(new RandomBytes('random', 0x234_0000_0123n), start, 4000n).bytes(),
  );
  expect([0, 1, 2, 999].map((index) => bytes.readUInt32LE(4 * index))).toEqual([
    1067595299, 955945823, 477289528, 3460025646,
  ]);
});

test('random-fast is one unbroken AES counter stream', async () => {
  const key = Buffer.from('07'.padStart(32, '0'), 'hex');
  const stream = createCipheriv('aes-128-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(200_000));
  expect(stream.equals(await Rope.over(new RandomBytes('random-fast', 7n), 0n, 200_000n).bytes())).toBe(true);
});

test.each(['random', 'random-fast'] as const)('%s reads back the same from any offset', async (generator) => {
  const rope = Rope.over(new RandomBytes(generator, 5n), 1n << 50n, 200_000n);
  const whole = Buffer.from(await rope.bytes());
  const property = fc.asyncProperty(fc.nat(199_999), fc.nat(70_000), async (start, length) => {
    const part = await rope.bytes(BigInt(start), BigInt(start + length));
    expect(whole.subarray(start, start + length).equals(part)).toBe(true);
  });
  await fc.assert(property, { numRuns: 40 });
});
