import { createInflateRaw, deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inflateTiny } from '../../../source/engine/compression/inflate-tiny.js';

function outcome(input: Uint8Array) {
  let content;
  const used = inflateTiny(createInflateRaw, input, (bytes) => (content = Buffer.from(bytes)));
  return { used, content };
}

test('one inflater after another gives what a fresh one does', () => {
  const agrees = (text: string, cut: number, flip: number | null, tail: Uint8Array) => {
    const stream = deflateRawSync(text.repeat(3));
    if (flip !== null) stream[(flip >> 3) % stream.length] ^= 1 << (flip & 7);
    const input = Buffer.concat([stream.subarray(0, stream.length - cut), tail]);
    let expected;
    try {
      const { buffer, engine } = inflateRawSync(input, { info: true });
      expected = { used: engine.bytesWritten, content: buffer };
    } catch (error) {
      expected = { used: { code: error.code, message: error.message } };
    }
    expect(outcome(input)).toEqual(expected);
  };
  fc.assert(
    fc.property(
      fc.string(),
      fc.constantFrom(0, 0, 1, 2),
      fc.option(fc.nat(), { freq: 2 }),
      fc.uint8Array({ maxLength: 3 }),
      agrees,
    ),
    { numRuns: 500 },
  );
});

test('a stream of 1 MiB or more is left to others', () => {
  expect(outcome(deflateRawSync(Buffer.alloc(2 ** 20 - 1))).content).toHaveLength(2 ** 20 - 1);
  for (const size of [2 ** 20, 2 ** 20 + 1])
    expect(outcome(deflateRawSync(Buffer.alloc(size)))).toEqual({ used: undefined, content: undefined });
});
