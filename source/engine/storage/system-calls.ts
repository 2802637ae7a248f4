// The calls of `node:fs` that can write, for paths that may hold raw bytes. A lint rule keeps them in this folder.
import wholeFs, * as fs from 'node:fs';
import { systemPath, takingRawPath } from '../base/io/files.js';

export * from '../base/io/files.js';
export { fchmodSync, fchownSync, fsync, fsyncSync, ftruncateSync, writeSync } from 'node:fs';

export const mkdirSync = takingRawPath(() => fs.mkdirSync);
export const openSync = takingRawPath(() => fs.openSync);
export const rmSync = takingRawPath(() => fs.rmSync);
export const unlinkSync = takingRawPath(() => fs.unlinkSync);

export const renameSync = (from: string, to: string): void => fs.renameSync(systemPath(from), systemPath(to));

export type { FileHandle } from 'node:fs/promises';

/** Naming `promises` in an import would load all of it at start-up. */
export const openHandle = (path: string, flags: string): Promise<fs.promises.FileHandle> =>
  wholeFs.promises.open(systemPath(path), flags);
