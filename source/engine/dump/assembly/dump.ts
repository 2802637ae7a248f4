// Formats whole rows of a dump, and measures runs of equal rows. `dump/row-kernel.ts` fills the tables.
// Stores may run up to 16 bytes past what they mean to write; the next store covers the surplus.

/** The sixteen hex digits. */
export const DIGITS: usize = 0;
/** What ends a row, up to 16 bytes. */
export const ROW_END: usize = 16;
/** For each column, the spaces before it; then those after the last. */
export const GAPS: usize = 128;
/** For each byte value, 8 bytes: the escape sequence of its colour. */
export const COLORS: usize = 1024;
/** For each byte value, 8 bytes: its character in UTF-8 (4), that length (1), a spare, its hex digits (2). */
export const CELLS: usize = 3072;
/**
 * For each 16 characters of a row's hex part, 64 bytes: which byte each character shows, a mask of those that
 * show a high half, the fixed characters (0 for a digit), and the first byte's column.
 */
export const PLAN: usize = 8192;
export const INPUT: usize = 0x10000;
export const OUTPUT: usize = 0x60000;
export const OUTPUT_SIZE: usize = 0x100000;

const COLOR_LENGTH: usize = 5;

memory.grow(<i32>((OUTPUT + OUTPUT_SIZE) >> 16) + 1);

function writeAddress(out: usize, address: u64, leastDigits: i32): usize {
  const count = max(leastDigits, (67 - <i32>clz(address)) >> 2);
  const bytes = i64x2.splat(address << (64 - 4 * count));
  const halves = i8x16.shuffle(i8x16.shr_u(bytes, 4), bytes, 7, 23, 6, 22, 5, 21, 4, 20, 3, 19, 2, 18, 1, 17, 0, 16); // prettier-ignore
  v128.store(out, i8x16.swizzle(v128.load(DIGITS), v128.and(halves, i8x16.splat(15))));
  return out + count;
}

/** Rows with no colour and ASCII text. Gives the length of the output. */
export function plainRows(
  from: usize,
  rows: i32,
  width: usize,
  address: u64,
  addressDigits: i32,
  endLength: usize,
  hexLength: usize,
): usize {
  const digits = v128.load(DIGITS);
  const rowEnd = v128.load(ROW_END);
  let out = OUTPUT;
  for (let row = INPUT + from; rows > 0; rows--, row += width, address += width) {
    out = writeAddress(out, address, addressDigits);
    for (let done: usize = 0, step = PLAN; done < hexLength; done += 16, step += 64) {
      const bytes = i8x16.swizzle(v128.load(row + load<u8>(step, 48)), v128.load(step));
      const halves = v128.bitselect(i16x8.shr_u(bytes, 4), bytes, v128.load(step, 16));
      const hex = i8x16.swizzle(digits, v128.and(halves, i8x16.splat(15)));
      const fixed = v128.load(step, 32);
      v128.store(out + done, v128.or(fixed, v128.and(hex, i8x16.eq(fixed, i8x16.splat(0)))));
    }
    out += hexLength;
    for (let done: usize = 0; done < width; done += 16) {
      const bytes = v128.load(row + done);
      const printable = i8x16.gt_s(i8x16.add(bytes, i8x16.splat(1)), i8x16.splat(0x20));
      v128.store(out + done, v128.bitselect(bytes, i8x16.splat(0x2e), printable));
    }
    v128.store(out + width, rowEnd);
    out += width + endLength;
  }
  return out - OUTPUT;
}

/** Rows in any single-byte code page, with a colour wherever it changes. Gives the length of the output. */
export function tableRows(
  from: usize,
  rows: i32,
  width: usize,
  address: u64,
  addressDigits: i32,
  endLength: usize,
): usize {
  const spaces = i8x16.splat(0x20);
  let out = OUTPUT;
  for (let row = INPUT + from; rows > 0; rows--, row += width, address += width) {
    out = writeAddress(out, address, addressDigits);
    let current: u64 = 0;
    for (let column: usize = 0; column < width; column++) {
      const entry = (<usize>load<u8>(row + column)) << 3;
      const color = load<u64>(entry, COLORS);
      v128.store(out, spaces);
      out += load<u8>(column, GAPS);
      store<u64>(out, color);
      out += <usize>(color !== current) * COLOR_LENGTH;
      current = color;
      store<u16>(out, load<u16>(entry, CELLS + 6));
      out += 2;
    }
    v128.store(out, spaces);
    out += load<u8>(width, GAPS);
    for (let column: usize = 0; column < width; column++) {
      const entry = (<usize>load<u8>(row + column)) << 3;
      const color = load<u64>(entry, COLORS);
      store<u64>(out, color);
      out += <usize>(color !== current) * COLOR_LENGTH;
      current = color;
      store<u32>(out, load<u32>(entry, CELLS));
      out += load<u8>(entry, CELLS + 4);
    }
    v128.store(out, v128.load(ROW_END));
    out += endLength;
  }
  return out - OUTPUT;
}

function difference(at: usize, width: usize): v128 {
  return v128.xor(v128.load(at), v128.load(at - width));
}

/** How many of the rows, from the first on, equal the row before them. */
export function repeatedRows(from: usize, rows: usize, width: usize): usize {
  const start = INPUT + from;
  const end = start + rows * width;
  let at = start;
  for (; at + 64 <= end; at += 64) {
    const low = v128.or(difference(at, width), difference(at + 16, width));
    const high = v128.or(difference(at + 32, width), difference(at + 48, width));
    if (v128.any_true(v128.or(low, high))) break;
  }
  while (at < end && load<u8>(at) === load<u8>(at - width)) at++;
  return (at - start) / width;
}

/** How many of the rows, from the first on, differ from the row before them. */
export function distinctRows(from: usize, rows: usize, width: usize): usize {
  for (let count: usize = 0, row = INPUT + from; count < rows; count++, row += width) {
    let same: usize = 0;
    for (let step: usize = 16; step === 16 && same < width; same += step) {
      step = ctz(i8x16.bitmask(i8x16.ne(v128.load(row + same), v128.load(row + same - width))) | 0x10000);
    }
    if (same >= width) return count;
  }
  return rows;
}
