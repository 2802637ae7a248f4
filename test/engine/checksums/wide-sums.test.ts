import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, vi } from 'vitest';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';

const SIZES = [0, 1, 3, 4, 7, 8, 15, 16, 17, 31, 32, 33, 63, 64, 95, 200_003];

describe.each(['', '1'])('with HEXINK_NO_WASM=%s', (setting) => {
  let createChecksum;
  beforeAll(async () => {
    vi.stubEnv('HEXINK_NO_WASM', setting);
    vi.resetModules();
    ({ createChecksum } = await import('../../../source/engine/checksums/checksum.js'));
  });
  afterAll(() => void vi.unstubAllEnvs());

  /** All are alive at once, and take their bytes by turns. */
  async function digests(algorithm: string, contents: Uint8Array[]) {
    const create = (seed?: number) => createChecksum(algorithm, seed);
    const checksums = contents.map(() => create());
    for (const [start, end] of [[0, 5], [5, 40], [40]])
      contents.forEach((bytes, index) => checksums[index].update(bytes.subarray(start, end)));
    return checksums.map((checksum) => checksum.digest().toString('hex'));
  }

  for (const bits of [32, 64]) {
    testNeeding('xxhsum')(`xxh${bits} is that of xxhsum`, async () => {
      const contents = SIZES.map((size) => seededBytes(size, size + 1));
      const listed = execFileSync('xxhsum', [`-H${bits}`, ...contents.map((bytes) => scratchFile(bytes))]);
      expect(await digests(`xxh${bits}`, contents)).toEqual(String(listed).match(/^\w+/gm));
    });
  }

  testNeeding('xz')('crc64-xz is the check that xz writes', async () => {
    const contents = SIZES.slice(1).map((size) => seededBytes(size, size));
    const files = contents.map((input) => scratchFile(execFileSync('xz', ['-0', '-Ccrc64'], { input })));
    const listed = String(execFileSync('xz', ['--robot', '-lvv', ...files]));
    expect(await digests('crc64-xz', contents)).toEqual(listed.match(/(?<=CRC64\t)[\da-f]{16}/g));
  });
});
