// LZMA's hot loop. Its twin, which explains the format, is in readers/lzma-symbols.ts and range-decoder.ts.

/** Nine words: the four recent distances, the state, the coder's range, code and place, and the window's `at`. */
export const STATE: u32 = 0x400;
export const INPUT: u32 = 0x1000;
export const ODDS: u32 = 0x10000;
export const WINDOW: u32 = 0x620000;

const IS_MATCH: u32 = 0;
const IS_LONG_REPEAT = IS_MATCH + 12 * 16;
const IS_REPEAT = IS_LONG_REPEAT + 12 * 16;
const IS_NOT_LAST = IS_REPEAT + 12;
const IS_NOT_SECOND = IS_NOT_LAST + 12;
const IS_NOT_THIRD = IS_NOT_SECOND + 12;
const DISTANCE_SLOTS = IS_NOT_THIRD + 12;
const NEAR_DISTANCES = DISTANCE_SLOTS + 4 * 64;
const LOW_DISTANCE_BITS = NEAR_DISTANCES + 128;
const MATCH_LENGTHS = LOW_DISTANCE_BITS + 16;
const REPEAT_LENGTHS = MATCH_LENGTHS + 514;
const LITERALS = REPEAT_LENGTHS + 514;
const AFTER_MATCH: u32 = 7;

let coderRange: u32 = 0;
let coderCode: u32 = 0;
let coderAt: u32 = 0;

/* @inline */ function bit(context: u32): bool {
  let range = coderRange;
  if (range < 1 << 24) {
    range <<= 8;
    coderCode = (coderCode << 8) | load<u8>(coderAt++, INPUT);
  }
  const chance: u32 = load<u16>(context << 1, ODDS);
  const bound = (range >> 11) * chance;
  if (coderCode < bound) {
    coderRange = bound;
    store<u16>(context << 1, chance + ((2048 - chance) >> 5), ODDS);
    return false;
  }
  coderRange = range - bound;
  coderCode -= bound;
  store<u16>(context << 1, chance - (chance >> 5), ODDS);
  return true;
}

/** The odds of both children are fetched while a bit is worked out. */
/* @inline */ function tree(contexts: u32, leaves: u32): u32 {
  let range = coderRange;
  let code = coderCode;
  let node: u32 = 1;
  let chance: u32 = load<u16>(contexts << 1, ODDS + 2);
  do {
    if (range < 1 << 24) {
      range <<= 8;
      code = (code << 8) | load<u8>(coderAt++, INPUT);
    }
    const ifZero: u32 = load<u16>((contexts + node + node) << 1, ODDS);
    const ifOne: u32 = load<u16>((contexts + node + node) << 1, ODDS + 2);
    const bound = (range >> 11) * chance;
    const ones = -u32(code >= bound);
    store<u16>((contexts + node) << 1, chance - (<i32>(chance - (~ones & 2017)) >> 5), ODDS);
    range = select(range - bound, bound, code >= bound);
    chance = select(ifOne, ifZero, code >= bound);
    code -= bound & ones;
    node = node + node - ones;
  } while (node < leaves);
  coderRange = range;
  coderCode = code;
  return node - leaves;
}

/** A literal after a match. `following` is 256 for as long as its bits are those of `expected`, and then 0. */
/* @inline */ function matchedLiteral(contexts: u32, expected: u32): u32 {
  let range = coderRange;
  let code = coderCode;
  let node: u32 = 1;
  let following: u32 = 256;
  do {
    if (range < 1 << 24) {
      range <<= 8;
      code = (code << 8) | load<u8>(coderAt++, INPUT);
    }
    const expectedBit = (expected <<= 1) & following;
    const place = (contexts + following + expectedBit + node) << 1;
    const chance: u32 = load<u16>(place, ODDS);
    const bound = (range >> 11) * chance;
    const ones = -u32(code >= bound);
    store<u16>(place, chance - (<i32>(chance - (~ones & 2017)) >> 5), ODDS);
    range = select(range - bound, bound, code >= bound);
    code -= bound & ones;
    node = node + node - ones;
    following &= ~(expectedBit ^ ones);
  } while (node < 256);
  coderRange = range;
  coderCode = code;
  return node - 256;
}

/* @inline */ function evenBits(count: u32): u32 {
  let range = coderRange;
  let code = coderCode;
  let value: u32 = 0;
  do {
    if (range < 1 << 24) {
      range <<= 8;
      code = (code << 8) | load<u8>(coderAt++, INPUT);
    }
    range >>= 1;
    const zeros = <u32>(<i32>(code - range) >> 31);
    code -= range & ~zeros;
    value = value + value + 1 + zeros;
  } while (--count);
  coderRange = range;
  coderCode = code;
  return value;
}

/** Of at most five bits. */
/* @inline */ function reversedTree(contexts: u32, count: u32): u32 {
  const leaf = tree(contexts, 1 << count);
  return (((leaf & 1) << 4) | ((leaf & 2) << 2) | (leaf & 4) | ((leaf & 8) >> 2) | (leaf >> 4)) >> (5 - count);
}

/* @inline */ function lengthOf(contexts: u32, position: u32): u32 {
  if (!bit(contexts)) return tree(contexts + 2 + position * 8, 8) + 2;
  if (!bit(contexts + 1)) return tree(contexts + 130 + position * 8, 8) + 10;
  return tree(contexts + 258, 256) + 18;
}

/* @inline */ function distanceOf(length: u32): u32 {
  const slot = tree(DISTANCE_SLOTS + min(length - 2, 3) * 64, 64);
  if (slot < 4) return slot;
  const bits = (slot >> 1) - 1;
  const base = ((slot & 1) | 2) << bits;
  if (slot < 14) return base + reversedTree(NEAR_DISTANCES + base - slot, bits);
  return base | (evenBits(bits - 4) << 4) | reversedTree(LOW_DISTANCE_BITS, 4);
}

/* @inline */ function promote(index: u32, back: u32): void {
  for (; index > 0; index--) store<u32>(index << 2, load<u32>(index << 2, STATE - 4), STATE);
  store<u32>(STATE, back);
}

/* @inline */ function byteBefore(at: u32, back: u32, roundEnd: u32): u8 {
  return load<u8>(at - back - 1 + select(roundEnd, 0, back >= at), WINDOW);
}

/** Goes on until the input is past `lastStart` or the window is at `stop`. False if it met a distance out of reach. */
export function decode(
  lastStart: u32,
  stop: u32,
  reach: u32,
  roundEnd: u32,
  phase: u32,
  contextBits: u32,
  literalMask: u32,
  positionMask: u32,
  previous: u32,
): bool {
  let state = load<u32>(STATE + 16);
  coderRange = load<u32>(STATE + 20);
  coderCode = load<u32>(STATE + 24);
  coderAt = 0;
  let at = load<u32>(STATE + 32);
  let isSound = true;
  while (at < stop && coderAt <= lastStart) {
    const position = (at + phase) & positionMask;
    if (!bit(IS_MATCH + state * 16 + position)) {
      const kind = (((at + phase) & literalMask) << contextBits) + (previous >> (8 - contextBits));
      const contexts = LITERALS + kind * 0x300;
      if (state < AFTER_MATCH) previous = tree(contexts, 256);
      else previous = matchedLiteral(contexts, byteBefore(at, load<u32>(STATE), roundEnd));
      store<u8>(at++, previous, WINDOW);
      state -= min(state, select<u32>(3, 6, state < 10));
      continue;
    }
    let length: u32 = 1;
    if (!bit(IS_REPEAT + state)) {
      length = lengthOf(MATCH_LENGTHS, position);
      promote(3, distanceOf(length));
      state = select(7, 10, state < AFTER_MATCH);
    } else {
      const isOlder = bit(IS_NOT_LAST + state);
      if (isOlder) {
        const index: u32 = bit(IS_NOT_SECOND + state) ? 2 + u32(bit(IS_NOT_THIRD + state)) : 1;
        promote(index, load<u32>(index << 2, STATE));
      }
      if (isOlder || bit(IS_LONG_REPEAT + state * 16 + position)) length = lengthOf(REPEAT_LENGTHS, position);
      state = state >= AFTER_MATCH ? 11 : length === 1 ? 9 : 8;
    }
    const back = load<u32>(STATE);
    isSound = back < reach && (back < at || roundEnd > 0);
    if (!isSound) break;
    const end = at + length;
    if (back >= 15 && back < at) {
      do v128.store(at, v128.load(at - back - 1, WINDOW), WINDOW);
      while ((at += 16) < end);
    } else for (; at < end; at++) store<u8>(at, byteBefore(at, back, roundEnd), WINDOW);
    previous = load<u8>((at = end) - 1, WINDOW);
  }
  store<u32>(STATE + 16, state);
  store<u32>(STATE + 20, coderRange);
  store<u32>(STATE + 24, coderCode);
  store<u32>(STATE + 28, coderAt);
  store<u32>(STATE + 32, at);
  return isSound;
}
