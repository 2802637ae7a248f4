import { errorCode } from '../base/errors.js';
import * as fs from './system-calls.js';

const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'ENOSYS'];

/** Waits until a file's bytes are on the disk, without blocking the event loop. */
export function syncFile(descriptor: number): Promise<void> {
  return new Promise((resolve, reject) => {
    fs.fsync(descriptor, (error) =>
      error && !CANNOT_SYNC.includes(error.code!) ? reject(error) : resolve(),
    );
  });
}

/** Waits until a folder's entries are on the disk. Does nothing if the folder may not be opened. */
export async function syncFolder(folder: string): Promise<void> {
  let descriptor: number;
  try {
    descriptor = fs.openSync(folder, 'r');
  } catch (error) {
    if (['EACCES', 'EPERM', 'EISDIR'].includes(errorCode(error)!)) return;
    throw error;
  }
  try {
    await syncFile(descriptor);
  } catch (error) {
    // Some systems sync only what is open for writing, which a folder cannot be.
    if (errorCode(error) !== 'EBADF') throw error;
  } finally {
    closeQuietly(descriptor);
  }
}

/** For tidying up, whose failure must not hide the outcome of the work. True if the file is gone. */
export function removeQuietly(path: string): boolean {
  try {
    fs.unlinkSync(path);
    return true;
  } catch (error) {
    return errorCode(error) === 'ENOENT';
  }
}

/** For a descriptor that was only read, or whose writes were synced or given up: a failure then loses nothing. */
export function closeQuietly(descriptor: number | undefined): void {
  try {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  } catch {
    // It is closed all the same.
  }
}
