import zlib from 'node:zlib';
import { expect, test } from 'vitest';
import { crc32 } from '../../../source/engine/checksums/crc32.js';
import { seededBytes } from '../../support/scratch.js';

test("short and long inputs both give zlib's CRC-32, continued from the sum before", () => {
  let sum = 0;
  const parts = [0, 1, 5000, 200_000, 0, 3].map((length) => seededBytes(length, length));
  for (const [index, part] of parts.entries()) {
    sum = crc32(part, sum);
    expect(sum).toBe(zlib.crc32(Buffer.concat(parts.slice(0, index + 1))));
  }
});
