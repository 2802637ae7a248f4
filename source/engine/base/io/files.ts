// The calls of `node:fs` that change nothing, for paths that may hold raw bytes. Those that write are in
// storage/system-calls.ts.
import * as fs from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { bytesOfName, hasRawBytes, nameOfBytes } from '../text/raw-bytes.js';

export { closeSync, constants, fstatSync, readSync } from 'node:fs';
export type { BigIntStats, Stats } from 'node:fs';

const AS_BYTES = { encoding: 'buffer' } as const;

export const systemPath = (path: string): string | Buffer => (hasRawBytes(path) ? bytesOfName(path) : path);

/** The same call of `node:fs`, taking a path with raw bytes as its first argument. */
export function takingRawPath<Call>(find: () => Call): Call {
  return ((path: string, ...rest: unknown[]) =>
    (find() as (...args: unknown[]) => unknown)(systemPath(path), ...rest)) as Call;
}

export const accessSync = takingRawPath(() => fs.accessSync);
export const existsSync = takingRawPath(() => fs.existsSync);
export const lstatSync = takingRawPath(() => fs.lstatSync);
export const readFileSync = takingRawPath(() => fs.readFileSync);
export const statfsSync = takingRawPath(() => fs.statfsSync);
export const statSync = takingRawPath(() => fs.statSync);

/** Returns a descriptor. `flags` are added to `O_RDONLY`. */
export function openForReading(path: string, flags: number = 0): number {
  return fs.openSync(systemPath(path), fs.constants.O_RDONLY | flags);
}

export const readlinkSync = (path: string): string =>
  nameOfBytes(fs.readlinkSync(systemPath(path), AS_BYTES));

/** Where a symbolic link in `folder` points. It avoids `resolve`, which would drop `a/..` even if `a` is a link. */
export function followLink(path: string, folder: string): string {
  const link = readlinkSync(path);
  return isAbsolute(link) ? link : `${folder}/${link}`;
}

export const realpathSync = (path: string): string =>
  nameOfBytes(fs.realpathSync.native(systemPath(path), AS_BYTES));

export const readdirSync = (folder: string): string[] =>
  fs.readdirSync(systemPath(folder), AS_BYTES).map(nameOfBytes);

export function folderEntries(folder: string): fs.Dirent[] {
  // Node joins the folder with each name where a file system gives no types, and both must then be bytes.
  return fs
    .readdirSync(bytesOfName(folder), { ...AS_BYTES, withFileTypes: true })
    .map((entry) => Object.assign(entry, { name: nameOfBytes(entry.name) }) as unknown as fs.Dirent);
}

/** As `path.resolve`, which would lose the raw bytes of the working folder. */
export const absolutePath = (path: string): string =>
  isAbsolute(path) ? resolve(path) : resolve(realpathSync('.'), path);

/** Calls `onChange` when the file of this name is changed, replaced, made or removed. Returns a way to stop. */
export function watchName(path: string, intervalMs: number, onChange: () => void): () => void {
  const stamp = (): string => {
    try {
      const { ino, size, mtimeMs, ctimeMs } = statSync(path);
      return `${ino}:${size}:${mtimeMs}:${ctimeMs}`;
    } catch {
      return 'absent';
    }
  };
  let seen = stamp();
  const timer = setInterval(() => {
    const before = seen;
    seen = stamp();
    if (seen !== before) onChange();
  }, intervalMs).unref();
  return () => clearInterval(timer);
}

/** Loads `node:tty` only for a character device, which spares start-up time when output is piped. */
export async function isTerminal(descriptor: number): Promise<boolean> {
  return fs.fstatSync(descriptor).isCharacterDevice() && (await import('node:tty')).isatty(descriptor);
}
