import { wrapError, HexinkError } from '../errors.js';
import { formatSize } from '../text/format.js';
import { descriptorNamed } from './descriptor-names.js';
import { noteRead } from './files-read.js';
import { closeSync, existsSync, openForReading, readSync } from './files.js';

/** Reads a whole file or pipe, and refuses one of more than `limit` bytes without reading the rest. */
export function readSmallFile(path: string, limit: number): Uint8Array {
  noteRead(path);
  const buffer = Buffer.allocUnsafe(limit + 1);
  let length = 0;
  try {
    const inherited = existsSync(path) ? undefined : descriptorNamed(path);
    const descriptor = inherited ?? openForReading(path);
    try {
      for (let count = 1; count > 0 && length <= limit; length += count) {
        count = readSync(descriptor, buffer, length, buffer.length - length, null);
      }
    } finally {
      if (inherited === undefined) closeSync(descriptor);
    }
  } catch (error) {
    throw wrapError(`cannot read ${path}`, error);
  }
  if (length > limit) throw new HexinkError(`${path}: larger than the limit of ${formatSize(BigInt(limit))}`);
  return Buffer.from(buffer.subarray(0, length));
}
