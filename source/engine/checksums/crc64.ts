// CRC-64/XZ: the polynomial of ECMA-182, reflected, with all ones before and after.
import type { Checksum } from './checksum.js';
import { kernelLoop, type Loop } from './wide-loops.js';

const REVERSED_POLYNOMIAL = 0xc96c5795d7870f42n;

let table: BigUint64Array | undefined;

function tableEntry(byte: number): bigint {
  let value = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) value = (value >> 1n) ^ (value & 1n ? REVERSED_POLYNOMIAL : 0n);
  return value;
}

const plainLoop: Loop = (state, bytes) => {
  table ??= BigUint64Array.from({ length: 256 }, (_, byte) => tableEntry(byte));
  let crc = state.readBigUInt64LE();
  for (const byte of bytes) crc = (crc >> 8n) ^ table[Number(crc & 0xffn) ^ byte]!;
  state.writeBigUInt64LE(crc);
};

export function crc64(seed: number = 0): Checksum {
  const loop = kernelLoop('crc64') ?? plainLoop;
  const state = Buffer.alloc(8);
  state.writeBigUInt64LE(BigInt.asUintN(64, ~BigInt(seed)));
  return {
    update: (bytes) => loop(state, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
    digest: () => Buffer.from(state.map((byte) => ~byte)).reverse(),
  };
}
