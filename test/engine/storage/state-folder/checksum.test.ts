import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { checksum } from '../../../../source/engine/storage/state-folder/checksum.js';
import { seededBytes } from '../../../support/scratch.js';

test("short and long inputs both give zlib's CRC-32, continued from the sum before", () => {
  let sum = 0;
  const parts = [0, 1, 5000, 200_000, 0, 3].map((length) => seededBytes(length, length));
  for (const [index, part] of parts.entries()) {
    sum = checksum(part, sum);
    expect(sum).toBe(crc32(Buffer.concat(parts.slice(0, index + 1))));
  }
});
