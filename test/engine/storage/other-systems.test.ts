// What macOS and the BSDs do otherwise, played by stand-ins for their system calls.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { statusOf, uniqueIdOf } from '../../../source/engine/storage/file-status.js';
import { outputTargetOf } from '../../../source/engine/storage/output-target.js';
import { probeSize } from '../../../source/engine/storage/sources/device-info.js';
import { StreamReader } from '../../../source/engine/storage/sources/stream-reader.js';
import { syncFolder } from '../../../source/engine/storage/sync-and-cleanup.js';
import { scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

const runOn = (platform: NodeJS.Platform) => vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
const failure = (code: string) => Object.assign(new Error(code), { code });

function failReads(codeFor: (length: number, position: bigint) => string | false) {
  const { readSync } = fs;
  vi.spyOn(fs, 'readSync').mockImplementation((...args: unknown[]) => {
    const code = codeFor(args[3] as number, args[4] as bigint);
    if (code) throw failure(code);
    return Reflect.apply(readSync, fs, args);
  });
  syncBuiltinESMExports();
}

function diskOf(size: number) {
  const descriptor = fs.openSync(scratchFile(Buffer.alloc(size)), 'r');
  onTestFinished(() => fs.closeSync(descriptor));
  return descriptor;
}

test('a character device that may be a disk is not written', () => {
  runOn('freebsd');
  expect(outputTargetOf('/dev/null')).toEqual({ kind: 'stream' });
  expect(outputTargetOf('/dev/full')).toEqual({
    kind: 'unwritable',
    reason: expect.stringContaining('raw disk'),
  });
});

test('a disk that gives only whole sectors can be read in part', async () => {
  const content = seededBytes(1024);
  const reader = await StreamReader.open(scratchFile(content), 'disk');
  failReads((length) => length % 512 !== 0 && 'EINVAL');
  expect(Buffer.from(await reader.read(100)).subarray(0, 100)).toEqual(content.subarray(0, 100));
  reader.close();
});

test('the size of a disk is found where reading past its end is an error', () => {
  runOn('darwin');
  failReads((_, position) => position > 5120n && 'EINVAL');
  expect(probeSize(diskOf(5120))).toBe(5120n);
});

test('a bad sector is never taken for the end of a disk', () => {
  const disk = diskOf(5120);
  failReads((_, position) => position / 512n === 7n && 'EIO');
  runOn('linux');
  expect(probeSize(disk)).toBe(5120n);
  runOn('darwin');
  expect(() => probeSize(disk)).toThrow('its size cannot be told');
});

test('a change time that stands in for the birth time does not identify a file', () => {
  const path = scratchFile('abc');
  const { statSync } = fs;
  vi.spyOn(fs, 'statSync').mockImplementation((file) => {
    const status = statSync(file, { bigint: true });
    return Object.assign(status, { birthtimeNs: status.ctimeNs });
  });
  syncBuiltinESMExports();
  expect(uniqueIdOf(statusOf(path)!)).toBeUndefined();
});

test('a folder that cannot be synced is no failure, but one that fails to be is', async () => {
  const codes = ['EBADF', 'EIO'];
  vi.spyOn(fs, 'fsync').mockImplementation((_, done) => done(failure(codes.shift()!)));
  syncBuiltinESMExports();
  await expect(syncFolder(scratchFolder())).resolves.toBeUndefined();
  await expect(syncFolder(scratchFolder())).rejects.toThrow('EIO');
});
