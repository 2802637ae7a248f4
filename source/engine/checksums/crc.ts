/** A CRC of 8, 16 or 32 bits, in the terms of the usual catalogues. */
export interface CrcModel {
  readonly width: 8 | 16 | 32;
  readonly polynomial: number;
  /** All zeros or all ones, so that it reads the same reflected. */
  readonly initial: number;
  readonly reflected: boolean;
  readonly finalXor: number;
}

/** Takes the checksum of some bytes, and gives that of those bytes followed by these. */
export type Continuation = (bytes: Uint8Array, value: number) => number;

function reflect(value: number, width: number): number {
  let result = 0;
  for (let bit = 0; bit < width; bit++) result = (result << 1) | ((value >>> bit) & 1);
  return result;
}

function swapBytes(value: number, width: number): number {
  let result = 0;
  for (let shift = 0; shift < width; shift += 8) result = (result << 8) | ((value >>> shift) & 0xff);
  return result;
}

/**
 * Four tables of 256: what a byte does to the register when 0 to 3 bytes follow it. The register of a CRC
 * that is not reflected is kept with its bytes swapped, so that one loop serves both kinds.
 */
function sliceTables({ width, polynomial, reflected }: CrcModel): Int32Array {
  const tables = new Int32Array(1024);
  const reversed = reflect(polynomial, width);
  for (let byte = 0; byte < 256; byte++) {
    let value = reflected ? byte : reflect(byte, 8);
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? reversed : 0);
    tables[byte] = reflected ? value : swapBytes(reflect(value, width), width);
  }
  for (let index = 256; index < 1024; index++) {
    const previous = tables[index - 256]!;
    tables[index] = (previous >>> 8) ^ tables[previous & 0xff]!;
  }
  return tables;
}

function advance(tables: Int32Array, register: number, bytes: Uint8Array): number {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let index = 0;
  for (; index + 4 <= bytes.length; index += 4) {
    const word = register ^ words.getInt32(index, true);
    register =
      tables[768 + (word & 0xff)]! ^
      tables[512 + ((word >>> 8) & 0xff)]! ^
      tables[256 + ((word >>> 16) & 0xff)]! ^
      tables[word >>> 24]!;
  }
  for (; index < bytes.length; index++)
    register = (register >>> 8) ^ tables[(register ^ bytes[index]!) & 0xff]!;
  return register;
}

const tablesByModel = new WeakMap<CrcModel, Int32Array>();

export function crcContinuation(model: CrcModel): Continuation {
  const { width, reflected, finalXor } = model;
  const tables = tablesByModel.get(model) ?? sliceTables(model);
  tablesByModel.set(model, tables);
  const orient = (value: number): number => (reflected ? value : swapBytes(value, width));
  return (bytes, value) => (orient(advance(tables, orient(value ^ finalXor), bytes)) ^ finalXor) >>> 0;
}

const ONES = 0xffffffff;

export const CRC_MODELS = {
  crc32: { width: 32, polynomial: 0x04c11db7, initial: ONES, reflected: true, finalXor: ONES },
  crc32c: { width: 32, polynomial: 0x1edc6f41, initial: ONES, reflected: true, finalXor: ONES },
  'crc16-arc': { width: 16, polynomial: 0x8005, initial: 0, reflected: true, finalXor: 0 },
  'crc16-ccitt-false': { width: 16, polynomial: 0x1021, initial: 0xffff, reflected: false, finalXor: 0 },
  'crc16-kermit': { width: 16, polynomial: 0x1021, initial: 0, reflected: true, finalXor: 0 },
  'crc16-modbus': { width: 16, polynomial: 0x8005, initial: 0xffff, reflected: true, finalXor: 0 },
  'crc16-usb': { width: 16, polynomial: 0x8005, initial: 0xffff, reflected: true, finalXor: 0xffff },
  'crc16-x25': { width: 16, polynomial: 0x1021, initial: 0xffff, reflected: true, finalXor: 0xffff },
  'crc16-xmodem': { width: 16, polynomial: 0x1021, initial: 0, reflected: false, finalXor: 0 },
  crc8: { width: 8, polynomial: 0x07, initial: 0, reflected: false, finalXor: 0 },
  'crc16-umts': { width: 16, polynomial: 0x8005, initial: 0, reflected: false, finalXor: 0 },
  'crc32-bzip2': { width: 32, polynomial: 0x04c11db7, initial: ONES, reflected: false, finalXor: ONES },
  'crc32-ogg': { width: 32, polynomial: 0x04c11db7, initial: 0, reflected: false, finalXor: 0 },
} as const satisfies Record<string, CrcModel>;
