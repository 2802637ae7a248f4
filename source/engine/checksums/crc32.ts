/** Below this, loading zlib takes longer than the sum. */
const NATIVE_FROM = 128 * 1024;

let table: Int32Array | undefined;
let native: ((bytes: Uint8Array, previous: number) => number) | undefined;

/** The table is linear, so eight entries give all the others. */
function buildTable(): Int32Array {
  const entries = new Int32Array(256);
  for (let bit = 128, value = 1; bit > 0; bit >>= 1) {
    value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    for (let lower = 0; lower < 256; lower += 2 * bit) entries[bit + lower] = value ^ entries[lower]!;
  }
  return entries;
}

/** The CRC-32 of zlib, continued from `previous`. */
export function crc32(bytes: Uint8Array, previous: number = 0): number {
  if (bytes.length === 0) return previous;
  // The first releases of Node 20 have neither function.
  if (bytes.length >= NATIVE_FROM) native ??= process.getBuiltinModule?.('node:zlib').crc32;
  if (native) return native(bytes, previous);
  const entries = (table ??= buildTable());
  let sum = ~previous;
  for (let index = 0; index < bytes.length; index++)
    sum = entries[(sum ^ bytes[index]!) & 255]! ^ (sum >>> 8);
  return ~sum >>> 0;
}
