// Finds many probes at once, at a cost that hardly depends on their number. simd-matcher.ts makes the tables.
//
// 1. Each pair of bytes at an even position is looked up in a table. A high bit of its entry says that the pair may
//    start a glance of one of four groups, and the low bit of that group that it may end one.
// 2. The entries are compared with their neighbours, sixteen at a time.
// 3. Where two agree, four more tables tell exactly which glances their four bytes fit.
// 4. The probe of each such glance has all its bytes tested.
//
// It reads up to 4 bytes before a window and 64 past it.

/** The table of pairs is at address 0. */
const ENTRIES: usize = 0x1000f;
const LIST: usize = 0x11100;
const DATA: usize = 0x12000;
/** So many bytes go through each step at a time. */
const STRETCH = 8192;
const BLOCK = 32;
const GLANCE_SIZE = 16;
const TEST_SIZE = 36;

let rows: usize = 0;
let rowSize: usize = 0;
let glances: usize = 0;
let hits: usize = 0;
let hitsEnd: usize = 0;
let nextHit: usize = 0;

/**
 * A row has a bit for each glance, and there is one for each value of each of the four bytes. A glance is four i32:
 * its start from the pivot, its probe, and where that one's tests start and end. A test is a distance from the pivot
 * and 256 bits. A hit is a pivot's position and a probe.
 */
export function prepare(rowsAt: usize, rowBytes: usize, glancesAt: usize, hitsAt: usize, hitsEndAt: usize): void {
  rows = rowsAt;
  rowSize = rowBytes;
  glances = glancesAt;
  hits = hitsAt;
  hitsEnd = hitsEndAt;
}

function passesTests(glance: usize, pivot: i32, length: u32): bool {
  for (let test = load<u32>(glance, 8); test < load<u32>(glance, 12); test += TEST_SIZE) {
    const at = <u32>(pivot + load<i32>(test));
    if (at >= length) return false;
    const byte = <u32>load<u8>(at, DATA);
    if (((<u32>load<u8>(test + (byte >> 3), 4) >> (byte & 7)) & 1) === 0) return false;
  }
  return true;
}

function rowOf(at: i32, index: usize): usize {
  return rows + (index * 256 + <usize>load<u8>(DATA + at + index)) * rowSize;
}

/** Whether a block, and the pair before it, are all one byte. */
function isRun(at: usize): bool {
  const byte = v128.load8_splat(at);
  const differing = v128.or(v128.xor(v128.load(at - 2), byte), v128.xor(v128.load(at + 14), byte));
  return !v128.any_true(v128.or(differing, v128.xor(v128.load(at + 16), byte)));
}

// The next three are exported only to stay functions of their own, with all the registers to themselves.

/** True if any glance fits there. */
export function examine(at: i32, from: i32, to: i32, length: u32): bool {
  let isAny = false;
  const a = rowOf(at, 0), b = rowOf(at, 1), c = rowOf(at, 2), d = rowOf(at, 3);
  for (let word: usize = 0; word < rowSize; word += 8) {
    let fitting = load<u64>(a + word) & load<u64>(b + word) & load<u64>(c + word) & load<u64>(d + word);
    for (; fitting !== 0; fitting &= fitting - 1) {
      isAny = true;
      const glance = glances + (word * 8 + <usize>ctz(fitting)) * GLANCE_SIZE;
      const pivot = at - load<i32>(glance);
      if (pivot < from || pivot >= to || !passesTests(glance, pivot, length)) continue;
      if (nextHit < hitsEnd) {
        store<i32>(nextHit, pivot);
        store<i32>(nextHit, load<i32>(glance, 4), 4);
      }
      nextHit += 8;
    }
  }
  return isAny;
}

function fourEntries(at: usize): u32 {
  return (
    (<u32>load<u8>(load<u16>(at, 0))) |
    ((<u32>load<u8>(load<u16>(at, 2))) << 8) |
    ((<u32>load<u8>(load<u16>(at, 4))) << 16) |
    ((<u32>load<u8>(load<u16>(at, 6))) << 24)
  );
}

/** Stores the entry of each pair. WebAssembly has no gather, and filling lanes one by one is slower than this. */
export function lookUp(at: usize, end: usize, entries: usize): void {
  for (; at < end; at += BLOCK, entries += 16) {
    store<u32>(entries, inline.always(fourEntries(at)), 0);
    store<u32>(entries, inline.always(fourEntries(at + 8)), 4);
    store<u32>(entries, inline.always(fourEntries(at + 16)), 8);
    store<u32>(entries, inline.always(fourEntries(at + 24)), 12);
  }
}

/** Lists the blocks in which two pairs agree, each as its position and a bit for each second pair. */
export function sift(from: i32, to: i32, entries: usize, list: usize): usize {
  const mask = i8x16.splat(0x0f);
  for (let at = from; at < to; at += BLOCK, entries += 16) {
    const agreeing = v128.and(v128.and(i16x8.shr_u(v128.load(entries), 4), mask), v128.load(entries, 1));
    const lanes = i8x16.bitmask(i8x16.gt_s(agreeing, i8x16.splat(0)));
    store<i32>(list, at);
    store<i32>(list, lanes, 4);
    list += <usize>(lanes !== 0) << 3;
  }
  return list;
}

/** Counts the hits whose pivots lie from `from` up to `to`, and stores as many as fit. */
export function findProbes(from: i32, to: i32, length: u32): u32 {
  nextHit = hits;
  // The first glance that can matter ends with the pair that holds `from`, and the last with that after `to - 1`.
  for (let start = from & ~1; start < to + 2; start += STRETCH) {
    const end = min(start + STRETCH, to + 2);
    store<u8>(ENTRIES, load<u8>(load<u16>(DATA + start - 2)));
    lookUp(DATA + start, DATA + end, ENTRIES + 1);
    const listEnd = sift(start, end, ENTRIES, LIST);
    for (let item = LIST; item < listEnd; item += 8) {
      const block = load<i32>(item);
      let lanes = load<i32>(item, 4);
      if (lanes === 0xffff && isRun(DATA + block) && !examine(block, 0, 0, length)) continue;
      for (; lanes !== 0; lanes &= lanes - 1) examine(block + 2 * ctz(lanes) - 2, from, to, length);
    }
  }
  return <u32>(nextHit - hits) / 8;
}
