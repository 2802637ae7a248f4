import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { probeSize } from '../../../source/engine/storage/sources/device-info.js';
import { openStore } from '../../../source/engine/storage/stores/open-store.js';
import { batch, hexink } from '../../support/program.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';
import { loopDevice } from '../../support/system.js';

const IMAGE = seededBytes(64 * 1024);
const loopTest = testNeeding('root', 'losetup');

loopTest('a partition of 1 TiB opens at its real size, and is read on demand', () => {
  const image = scratchFile('');
  fs.truncateSync(image, 2 ** 40);
  fs.appendFileSync(image, Buffer.alloc(512, 0xab));
  const device = loopDevice(image);
  expect(batch(device, ['goto 1T-1', 'expect 00ab', 'goto end-1', 'expect ab', 'goto 1T+512']).status).toBe(
    0,
  );
  expect(batch(device, ['goto 1T+513']).stderr).toContain('past the end (0x10000000200)');
  expect(hexink(['dump', device, '--range', 'end-16..']).stdout).toMatch(/ab ab ab/i);
});

loopTest('a device tells its sector size', async () => {
  const store = await openStore(loopDevice(scratchFile(IMAGE), '--sector-size', '4096'));
  expect([store.sectorSize, store.source.size]).toEqual([4096, 65_536n]);
  await store.close?.();
});

loopTest('edits that a device cannot take are refused when they are made', () => {
  const image = scratchFile(IMAGE);
  const device = loopDevice(image);
  expect(batch(device, ['write 00']).stderr).toMatch(/^hexink: write: .*--writable\n$/);
  for (const edit of [['insert 00'], ['delete'], ['resize 1K'], ['goto end-1', 'write 0000']]) {
    expect(batch(device, edit, ['--writable'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/fixed/),
    });
  }
  expect(batch(loopDevice(image, '--read-only'), ['write 00'], ['--writable']).stderr).toContain(
    'write-protected',
  );
  expect(fs.readFileSync(image).equals(IMAGE)).toBe(true);
});

loopTest('editing the first sector changes only the edited bytes, and undo reaches across the save', () => {
  const image = scratchFile(IMAGE);
  const device = loopDevice(image);
  const edits = ['goto 0x1fe', 'write 55aa', 'goto 9000', 'write 010203', 'save', 'undo', 'save'];
  expect(batch(device, edits, ['--writable'])).toMatchObject({ status: 0, stderr: '' });
  const wanted = Buffer.from(IMAGE);
  wanted.set([0x55, 0xaa], 0x1fe);
  expect(fs.readFileSync(image).equals(wanted)).toBe(true);
});

loopTest(
  'bytes that a device can no longer give are unreadable, and never written out as zeros',
  async () => {
    const image = scratchFile(IMAGE);
    const device = loopDevice(image);
    const store = await openStore(device);
    fs.truncateSync(image, 8192);
    execFileSync('losetup', ['--set-capacity', device]);
    await expect(store.source.read(4096n, new Uint8Array(8192))).rejects.toMatchObject({
      range: { start: 8192n },
    });
    await store.close?.();
  },
);

test.each([0, 1, 512, 4097, 2 ** 33 + 5])('with no /sys, a size of %i is found by reading', (size) => {
  const path = scratchFile('');
  fs.truncateSync(path, size);
  const descriptor = fs.openSync(path, 'r');
  expect(probeSize(descriptor)).toBe(BigInt(size));
  fs.closeSync(descriptor);
});
