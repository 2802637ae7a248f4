// The one place where a bigint offset meets `fs`, most of whose calls silently ignore a bigint position.
import { HexinkError } from '../base/errors.js';
import { readSync, writeSync } from './system-calls.js';

export function toPosition(offset: bigint): number {
  if (offset > BigInt(Number.MAX_SAFE_INTEGER)) {
    throw new HexinkError(`offset 0x${offset.toString(16)} is beyond what a file can hold (8 PiB)`);
  }
  return Number(offset);
}

/** Reads until `target` is full or the file ends, and returns how many bytes came. */
export function readAt(descriptor: number, offset: bigint, target: Uint8Array): number {
  let done = 0;
  while (done < target.length) {
    const count = readSync(descriptor, target, done, target.length - done, offset + BigInt(done));
    if (count === 0) break;
    done += count;
  }
  return done;
}

export function writeAt(descriptor: number, offset: bigint, bytes: Uint8Array): void {
  const position = toPosition(offset + BigInt(bytes.length)) - bytes.length;
  for (let done = 0; done < bytes.length;) {
    const count = writeSync(descriptor, bytes, done, bytes.length - done, position + done);
    if (count === 0) throw new Error('it takes no more bytes');
    done += count;
  }
}
