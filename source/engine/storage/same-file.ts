import { inodeOf } from './file-status.js';
import { fstatSync, statSync } from './system-calls.js';

/** The same under every name of a file or a disk. Undefined for what keeps no bytes, or is not there. */
export function storageIdentity(file: string | number): string | undefined {
  try {
    const status =
      typeof file === 'string' && file !== '-'
        ? statSync(file, { bigint: true })
        : fstatSync(file === '-' ? 0 : file, { bigint: true });
    return status.isBlockDevice() ? `rdev:${status.rdev}` : status.isFile() ? inodeOf(status) : undefined;
  } catch {
    return undefined;
  }
}

/** True if both lead to one file or disk, through whatever links. `-` is standard input. */
export function isSameFile(one: string, other: string | undefined): boolean {
  const identity = storageIdentity(one);
  return identity !== undefined && other !== undefined && identity === storageIdentity(other);
}
