// The CRC-32 of journals and logs. Unlike checksum.ts it loads zlib only for a long input, so a small save stays quick.
import { CRC_MODELS, crcContinuation, type Continuation } from './crc.js';

/** Below this, loading zlib takes longer than the sum. */
const NATIVE_FROM = 128 * 1024;

let native: Continuation | undefined;

/** The CRC-32 of zlib, continued from `previous`. */
export function crc32(bytes: Uint8Array, previous: number = 0): number {
  if (bytes.length === 0) return previous;
  // The first releases of Node 20 have neither function.
  if (bytes.length >= NATIVE_FROM) native ??= process.getBuiltinModule?.('node:zlib').crc32;
  return (native ?? crcContinuation(CRC_MODELS.crc32))(bytes, previous);
}
