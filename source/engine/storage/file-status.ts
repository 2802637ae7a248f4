import { constants } from 'node:os';
import { errorCode } from '../base/errors.js';
import { existsSync, statfsSync, statSync, type BigIntStats } from './system-calls.js';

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

const showsBirthTime = (status?: BigIntStats): boolean =>
  status !== undefined && status.birthtimeNs !== status.ctimeNs;

/** On OpenBSD, and on Linux before 4.11, Node gives the change time of every file as its birth time. */
const hasBirthTimes = (): boolean =>
  ['/', '/dev', '/proc', '/tmp'].some((path) => existsSync(path) && showsBirthTime(statusOf(path)));

/**
 * Inode number and birth time. It stays the same after a rename or a reboot, and differs when the number is
 * reused. Undefined if the file system has no birth times.
 */
export function uniqueIdOf(status: BigIntStats): string | undefined {
  const isKnown = status.birthtimeNs > 0n && (showsBirthTime(status) || hasBirthTimes());
  return isKnown ? `${status.ino}@${status.birthtimeNs}` : undefined;
}

/** Differs after any write. */
export function versionOf({ ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return `${ino}:${size}:${mtimeNs}:${ctimeNs}`;
}

/**
 * True if the file was written between the two. A writer can restore the modification time, so a new change time
 * also counts, unless a change of mode, owner or links explains it.
 */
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
  return ['ENOSPC', 'EDQUOT', `Unknown system error -${constants.errno.EDQUOT}`].includes(errorCode(error)!);
}
