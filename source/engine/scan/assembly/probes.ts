// Finds many probes at once, at a cost that hardly depends on their number. simd-matcher.ts makes the tables.
//
// 1. Each pair of bytes at an even position is looked up in a table, sixteen pairs to a vector. A high bit there says
//    that the pair may start a glance of one of four groups, and the low bit of that group that it may end one.
// 2. Where two pairs in a row agree, four more tables tell exactly which glances their four bytes fit.
// 3. The probe of each such glance has all its bytes tested.
//
// It reads up to 4 bytes before a window and 64 past it.

/** The table of pairs is at address 0. */
const DATA: usize = 0x10040;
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

// The next two are exported only to stay functions of their own, with all the registers to themselves.

export function examine(at: i32, from: i32, to: i32, length: u32): void {
  const a = rowOf(at, 0), b = rowOf(at, 1), c = rowOf(at, 2), d = rowOf(at, 3);
  for (let word: usize = 0; word < rowSize; word += 8) {
    let fitting = load<u64>(a + word) & load<u64>(b + word) & load<u64>(c + word) & load<u64>(d + word);
    for (; fitting !== 0; fitting &= fitting - 1) {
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
}

/** Lists the blocks in which two pairs agree, each as its position and a bit for each second pair. No branch is hard to predict. */
export function sift(from: i32, to: i32, list: usize): usize {
  const lowBits = i8x16.splat(0x0f);
  let before = i8x16.splat(-1);
  for (let at = from; at < to; at += BLOCK) {
    let pairs = i8x16.splat(0);
    pairs = v128.load8_lane(load<u16>(at, DATA), pairs, 0);
    pairs = v128.load8_lane(load<u16>(at, DATA + 2), pairs, 1);
    pairs = v128.load8_lane(load<u16>(at, DATA + 4), pairs, 2);
    pairs = v128.load8_lane(load<u16>(at, DATA + 6), pairs, 3);
    pairs = v128.load8_lane(load<u16>(at, DATA + 8), pairs, 4);
    pairs = v128.load8_lane(load<u16>(at, DATA + 10), pairs, 5);
    pairs = v128.load8_lane(load<u16>(at, DATA + 12), pairs, 6);
    pairs = v128.load8_lane(load<u16>(at, DATA + 14), pairs, 7);
    pairs = v128.load8_lane(load<u16>(at, DATA + 16), pairs, 8);
    pairs = v128.load8_lane(load<u16>(at, DATA + 18), pairs, 9);
    pairs = v128.load8_lane(load<u16>(at, DATA + 20), pairs, 10);
    pairs = v128.load8_lane(load<u16>(at, DATA + 22), pairs, 11);
    pairs = v128.load8_lane(load<u16>(at, DATA + 24), pairs, 12);
    pairs = v128.load8_lane(load<u16>(at, DATA + 26), pairs, 13);
    pairs = v128.load8_lane(load<u16>(at, DATA + 28), pairs, 14);
    pairs = v128.load8_lane(load<u16>(at, DATA + 30), pairs, 15);
    const firsts = i8x16.shuffle(before, pairs, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    const agreeing = v128.and(v128.and(i16x8.shr_u(firsts, 4), lowBits), pairs);
    const lanes = i8x16.bitmask(i8x16.gt_s(agreeing, i8x16.splat(0)));
    store<i32>(list, at);
    store<i32>(list, lanes, 4);
    list += <usize>(lanes !== 0) << 3;
    before = pairs;
  }
  return list;
}

/** Counts the hits whose pivots lie from `from` up to `to`, and stores as many as fit. `list` is room to work in. */
export function findProbes(from: i32, to: i32, length: u32, list: usize): u32 {
  nextHit = hits;
  // The first glance that can matter ends with the pair that holds `from`, and the last with that after `to - 1`.
  const listEnd = sift(from & ~1, to + 2, list);
  for (; list < listEnd; list += 8)
    for (let lanes = load<i32>(list, 4); lanes !== 0; lanes &= lanes - 1)
      examine(load<i32>(list) + 2 * ctz(lanes) - 2, from, to, length);
  return <u32>(nextHit - hits) / 8;
}
