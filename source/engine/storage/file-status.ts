import { errorCode } from '../base/errors.js';
import { statfsSync, statSync, type BigIntStats } from './system-calls.js';

/** Follows links. Undefined if there is no such file. */
export function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if (errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** The same under every name of a file. */
export function inodeOf({ dev, ino }: BigIntStats): string {
  return `${dev}:${ino}`;
}

/** Survives a rename and a restart, but not the reuse of its number. Undefined with no time of birth. */
export function uniqueIdOf({ ino, birthtimeNs }: BigIntStats): string | undefined {
  return birthtimeNs > 0n ? `${ino}@${birthtimeNs}` : undefined;
}

/** Differs after any write. */
export function versionOf({ ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return `${ino}:${size}:${mtimeNs}:${ctimeNs}`;
}

/** A write can hide by putting the modification time back, so a change time that nothing explains counts. */
export function wasWritten(before: BigIntStats, now: BigIntStats): boolean {
  if (before.size !== now.size || before.mtimeNs !== now.mtimeNs) return true;
  const isExplained = (['mode', 'uid', 'gid', 'nlink'] as const).some((key) => before[key] !== now[key]);
  return before.ctimeNs !== now.ctimeNs && !isExplained;
}

export function isSparse({ blocks, size }: BigIntStats): boolean {
  return blocks * 512n < size;
}

/** The bytes that this user may still write under a folder; undefined if the file system does not say. */
export function freeSpace(folder: string): bigint | undefined {
  try {
    const { blocks, bavail, bfree, bsize } = statfsSync(folder, { bigint: true });
    return blocks === 0n ? undefined : (process.getuid?.() === 0 ? bfree : bavail) * bsize;
  } catch {
    return undefined;
  }
}

export function isDiskFull(error: unknown): boolean {
  // Node has no name for EDQUOT.
  return errorCode(error) === 'ENOSPC' || /^(EDQUOT|Unknown system error -122)$/.test(errorCode(error) ?? '');
}
