// Finds masked bytes and number ranges, sixteen offsets at a time. It may read 255 bytes past a window.

const GROUP: u32 = 64;

let data: usize = 0;
let hits: usize = 0;
let step: u32 = 1;
/** A bit for each lane that is a whole number of steps from lane 0. */
let steppedLanes: u32 = 0;
let invertedLanes: u32 = 0;

/** Says where windows are read to, where their hits go as u32 positions, and which offsets count. */
export function prepare(dataAt: usize, hitsAt: usize, stepSize: u32, invert: bool): void {
  data = dataAt;
  hits = hitsAt;
  step = stepSize;
  steppedLanes = 0;
  for (let lane: u32 = 0; lane < 16; lane += step) steppedLanes |= 1 << lane;
  invertedLanes = invert ? 0xffff : 0;
}

/** Stores the hits among the sixteen offsets from `at`, and returns the new end of the list. */
function emit(end: usize, matches: v128, at: u32, from: u32, to: u32): usize {
  let lanes: u32 = i8x16.bitmask(matches) ^ invertedLanes;
  if (lanes === 0) return end;
  if (to - at < 16) lanes &= (1 << (to - at)) - 1;
  if (step > 1) lanes &= steppedLanes << min<u32>(step - 1 - ((at - from + step - 1) % step), 16);
  for (; lanes !== 0; lanes &= lanes - 1, end += 4) store<u32>(end, at + ctz(lanes));
  return end;
}

function equalLanes(bytes: v128, mask: v128, value: v128, isMasked: bool): v128 {
  return i8x16.eq(isMasked ? v128.and(bytes, mask) : bytes, value);
}

/** Whether any offset of a group has the first value at `a` and the second at `b`. */
function hasPair(a: usize, b: usize, maskA: v128, valueA: v128, maskB: v128, valueB: v128, isMasked: bool): bool {
  let any = v128.and(
    inline.always(equalLanes(v128.load(a), maskA, valueA, isMasked)),
    inline.always(equalLanes(v128.load(b), maskB, valueB, isMasked)),
  );
  any = v128.or(any, v128.and(
    inline.always(equalLanes(v128.load(a, 16), maskA, valueA, isMasked)),
    inline.always(equalLanes(v128.load(b, 16), maskB, valueB, isMasked)),
  ));
  any = v128.or(any, v128.and(
    inline.always(equalLanes(v128.load(a, 32), maskA, valueA, isMasked)),
    inline.always(equalLanes(v128.load(b, 32), maskB, valueB, isMasked)),
  ));
  any = v128.or(any, v128.and(
    inline.always(equalLanes(v128.load(a, 48), maskA, valueA, isMasked)),
    inline.always(equalLanes(v128.load(b, 48), maskB, valueB, isMasked)),
  ));
  return v128.any_true(any);
}

/**
 * The first group, from `at` on, in which two of the pattern's bytes both match somewhere. A branch after
 * each group keeps the compiler from loading more than it has registers for.
 */
function skipGroups(at: u32, to: u32, first: u32, second: u32, values: usize, masks: usize, isMasked: bool): u32 {
  const valueA = v128.load8_splat(values + first);
  const maskA = v128.load8_splat(masks + first);
  const valueB = v128.load8_splat(values + second);
  const maskB = v128.load8_splat(masks + second);
  const start = data + first;
  const end = start + to;
  let a = start + at;
  for (let b = data + second + at; a < end; a += GROUP, b += GROUP) {
    if (inline.always(hasPair(a, b, maskA, valueA, maskB, valueB, isMasked))) break;
    if (inline.always(hasPair((a += GROUP), (b += GROUP), maskA, valueA, maskB, valueB, isMasked))) break;
    if (inline.always(hasPair((a += GROUP), (b += GROUP), maskA, valueA, maskB, valueB, isMasked))) break;
    if (inline.always(hasPair((a += GROUP), (b += GROUP), maskA, valueA, maskB, valueB, isMasked))) break;
  }
  return <u32>(a - start);
}

// These two are exported only to stay functions of their own, with all the registers to themselves.

export function skipExact(at: u32, to: u32, first: u32, second: u32, values: usize): u32 {
  return inline.always(skipGroups(at, to, first, second, values, values, false));
}

export function skipMasked(at: u32, to: u32, first: u32, second: u32, values: usize, masks: usize): u32 {
  return inline.always(skipGroups(at, to, first, second, values, masks, true));
}

/**
 * Tests all the probes on sixteen offsets. One that rejects what the first two let through takes the lead.
 * A pair so stays in front for as long as it raises no false alarm, which favours the bytes that are rare
 * in this very data.
 */
function matchProbes(at: u32, probes: usize, count: u32, values: usize, masks: usize): v128 {
  let matches = i8x16.splat(-1);
  for (let index: u32 = 0; index < count; index++) {
    const probe = load<u32>(probes + index * 4);
    const bytes = v128.load(data + at + probe);
    matches = v128.and(matches, equalLanes(bytes, v128.load8_splat(masks + probe), v128.load8_splat(values + probe), true));
    if (v128.any_true(matches)) continue;
    if (index >= 2) {
      store<u32>(probes + index * 4, load<u32>(probes, 4));
      store<u32>(probes, load<u32>(probes), 4);
      store<u32>(probes, probe);
    }
    break;
  }
  return matches;
}

/** `probes` lists, as u32, at least two places in the pattern and all that have a mask. Counts the hits. */
export function findBytes(from: u32, to: u32, probes: usize, count: u32, values: usize, masks: usize): u32 {
  let end = hits;
  for (let at = from; at < to; ) {
    if (invertedLanes === 0) {
      const first = load<u32>(probes);
      const second = load<u32>(probes, 4);
      at = (load<u8>(masks + first) & load<u8>(masks + second)) === 0xff
        ? skipExact(at, to, first, second, values)
        : skipMasked(at, to, first, second, values, masks);
    }
    for (const stop = min(at + GROUP, to); at < stop; at += 16) {
      end = emit(end, matchProbes(at, probes, count, values, masks), at, from, to);
    }
  }
  return <u32>(end - hits) / 4;
}

/**
 * Finds numbers whose sort key lies between the keys at `low` and `high`, which are little-endian. A key is
 * the number with `topFlip` applied to its top byte; a negative float has its other bits flipped too.
 * Keys are compared a byte at a time, lowest first, so one loop serves every size and byte order.
 */
export function findRange(
  from: u32,
  to: u32,
  low: usize,
  high: usize,
  size: usize,
  littleEndian: bool,
  topFlip: u8,
  isFloat: bool,
): u32 {
  const top = size - 1;
  const zero = i8x16.splat(0);
  let end = hits;
  for (let at = from; at < to; at += 16) {
    const negative = isFloat ? i8x16.lt_s(v128.load(data + at + (littleEndian ? top : 0)), zero) : zero;
    let notBelow = i8x16.splat(-1);
    let notAbove = notBelow;
    for (let index: usize = 0; index < size; index++) {
      const flip = index === top ? v128.or(negative, i8x16.splat(topFlip)) : negative;
      const key = v128.xor(v128.load(data + at + (littleEndian ? index : top - index)), flip);
      const floor = v128.load8_splat(low + index);
      const ceiling = v128.load8_splat(high + index);
      notBelow = v128.andnot(i8x16.ge_u(key, floor), v128.andnot(i8x16.eq(key, floor), notBelow));
      notAbove = v128.andnot(i8x16.le_u(key, ceiling), v128.andnot(i8x16.eq(key, ceiling), notAbove));
    }
    end = emit(end, v128.and(notBelow, notAbove), at, from, to);
  }
  return <u32>(end - hits) / 4;
}
