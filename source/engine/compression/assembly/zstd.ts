// Zstandard's hot loops. Their twins, which explain the format, are in readers/zstd-literals.ts and zstd-sequences.ts.

/** Four words: the places of the streams of literals, or else the recent distances and the count of literals used. */
export const STATE: u32 = 0x400;
/** The codes of the 36 literal lengths, and then those of match lengths. */
export const CODES: u32 = 0x500;
export const NUMBERS: u32 = 0x800;
export const TREE: u32 = 0xc00;
/** For each alphabet, 512 states of eight bytes: a value, its extra bits, the bits of the next state, and its base. */
const STATES: u32 = 0x3000;
const LOGS: u32 = 0x6000;
/** By a distance below 16: the order in which a match repeats its bytes, and how many of 16 are whole repeats. */
const PATTERNS: u32 = 0x6100;
const STEPS: u32 = 0x6200;
export const LITERALS: u32 = 0x10000;
/** Three words each: the count of literals, the length of the match, and its distance. */
const SEQUENCES: u32 = 0x31000;
const MOST_SEQUENCES: u32 = 0x20000 / 3;
/** Damaged literals read on below it, harmlessly. */
export const BLOCK: u32 = 0xc0000;
export const WINDOW: u32 = 0xf0000;

const LITERAL_STATES = STATES;
const OFFSET_STATES = STATES + 0x1000;
const MATCH_STATES = STATES + 0x2000;

/** At least 56 bits from below `bit`, at the top of a word. */
/* @inline */ function bitsBelow(bit: u32): u64 {
  return load<u64>((bit >> 3) - 7) << (8 - (bit & 7));
}

/** At least 57 bits from `bit` upward. */
/* @inline */ function bitsFrom(bit: u32): u64 {
  return load<u64>(bit >> 3) >> (bit & 7);
}

/* @inline */ function low(word: u64, count: u32): u32 {
  return <u32>word & ~(-1 << count);
}

/** Writes the literal whose code is at the top of the word, and gives the rest of the word. */
/* @inline */ function literal(word: u64, at: u32, index: u32): u64 {
  const entry = load<u16>(<u32>(word >> 52) << 1, TREE);
  store<u8>(at + index, entry >> 8);
  return word << <u64>entry;
}

/** Four literals of one stream. A mark below its bits tells afterwards how many were used. */
/* @inline */ function fourLiterals(bit: u32, at: u32): u32 {
  return bit - <u32>ctz(literal(literal(literal(literal(bitsBelow(bit) | 1, at, 0), at, 1), at, 2), at, 3));
}

/** `count` literals of each of four streams, whose outputs lie `share` apart. */
export function decodeLiterals(share: u32, count: u32): void {
  let first = load<u32>(STATE);
  let second = load<u32>(STATE + 4);
  let third = load<u32>(STATE + 8);
  let fourth = load<u32>(STATE + 12);
  for (let at = LITERALS; at < LITERALS + count; at += 4) {
    first = fourLiterals(first, at);
    second = fourLiterals(second, at + share);
    third = fourLiterals(third, at + share * 2);
    fourth = fourLiterals(fourth, at + share * 3);
  }
  store<u32>(STATE, first);
  store<u32>(STATE + 4, second);
  store<u32>(STATE + 8, third);
  store<u32>(STATE + 12, fourth);
}

/** Makes TREE from the weights at NUMBERS. */
export function useTree(symbols: u32, depth: u32): void {
  let at = TREE;
  for (let weight: u32 = 1; weight <= depth; weight++) {
    const length = depth + 1 - weight;
    for (let symbol: u32 = 0; symbol < symbols; symbol++) {
      if (load<u32>(symbol << 2, NUMBERS) !== weight) continue;
      const entries = i16x8.splat(<i16>((symbol << 8) | length));
      const end = at + (<u32>0x2000 >> length);
      do v128.store(at, entries);
      while ((at += 16) < end);
      at = end;
    }
  }
}

/** Makes the states of an alphabet from the counts at NUMBERS. */
export function useTable(alphabet: u32, symbols: u32, log: u32): void {
  const first = STATES + (alphabet << 12);
  const size: u32 = 1 << log;
  store<u8>(alphabet, log, LOGS);
  let rareFrom = size;
  for (let symbol: u32 = 0; symbol < symbols; symbol++)
    if (load<i32>(symbol << 2, NUMBERS) < 0) store<u8>(first + (--rareFrom << 3), symbol);
  for (let symbol: u32 = 0, state: u32 = 0; symbol < symbols; symbol++) {
    const count = load<i32>(symbol << 2, NUMBERS);
    for (let left = count; left > 0; left--) {
      store<u8>(first + (state << 3), symbol);
      do state = (state + (size >> 1) + (size >> 3) + 3) & (size - 1);
      while (state >= rareFrom);
    }
    store<i32>(symbol << 2, abs(count), NUMBERS);
  }
  for (let at = first; at < first + (size << 3); at += 8) {
    const symbol: u32 = load<u8>(at);
    const rank = load<u32>(symbol << 2, NUMBERS);
    const bits = log + clz(rank) - 31;
    const code = load<u32>((symbol + (alphabet === 0 ? 0 : 36)) << 2, CODES);
    store<u32>(symbol << 2, rank + 1, NUMBERS);
    store<u32>(at, alphabet === 1 ? 1 << symbol : code >> 8);
    store<u8>(at, alphabet === 1 ? symbol : code, 4);
    store<u8>(at, bits, 5);
    store<u16>(at, (rank << bits) - size, 6);
  }
}

/** Fills SEQUENCES. False if they do not fit their bits exactly. */
export function decodeSequences(count: u32, bit: u32, floor: u32): bool {
  if (count > MOST_SEQUENCES) return false;
  let literalState = low(bitsFrom((bit -= load<u8>(LOGS))), load<u8>(LOGS)) << 3;
  let offsetState = low(bitsFrom((bit -= load<u8>(LOGS + 1))), load<u8>(LOGS + 1)) << 3;
  let matchState = low(bitsFrom((bit -= load<u8>(LOGS + 2))), load<u8>(LOGS + 2)) << 3;
  let distance = load<u32>(STATE);
  let second = load<u32>(STATE + 4);
  let third = load<u32>(STATE + 8);
  const last = (count - 1) * 12;
  for (let at: u32 = 0; ; at += 12) {
    const offsetExtra: u32 = load<u8>(offsetState, OFFSET_STATES + 4);
    const matchExtra: u32 = load<u8>(matchState, MATCH_STATES + 4);
    const literalExtra: u32 = load<u8>(literalState, LITERAL_STATES + 4);
    const offset = load<u32>(offsetState, OFFSET_STATES) + low(bitsFrom((bit -= offsetExtra)), offsetExtra);
    const extras = bitsFrom((bit -= matchExtra + literalExtra));
    const copied = load<u32>(literalState, LITERAL_STATES) + low(extras, literalExtra);
    store<u32>(at, copied, SEQUENCES);
    store<u32>(at, load<u32>(matchState, MATCH_STATES) + low(extras >> literalExtra, matchExtra), SEQUENCES + 4);

    // Which recent distance comes is hard to predict, so there is no branch.
    const choice = offset + u32(copied === 0);
    const recent = select(select(distance, second, choice === 1), select(third, distance - 1, choice === 3), choice < 3);
    third = select(second, third, choice > 2);
    second = select(distance, second, choice > 1);
    distance = select(offset - 3, recent, offset > 3);
    store<u32>(at, distance, SEQUENCES + 8);
    if (at === last) break;

    const offsetBits: u32 = load<u8>(offsetState, OFFSET_STATES + 5);
    const matchBits: u32 = load<u8>(matchState, MATCH_STATES + 5);
    const literalBits: u32 = load<u8>(literalState, LITERAL_STATES + 5);
    let word = bitsFrom((bit -= offsetBits + matchBits + literalBits));
    offsetState = (load<u16>(offsetState, OFFSET_STATES + 6) + low(word, offsetBits)) << 3;
    matchState = (load<u16>(matchState, MATCH_STATES + 6) + low((word >>= offsetBits), matchBits)) << 3;
    literalState = (load<u16>(literalState, LITERAL_STATES + 6) + low(word >> matchBits, literalBits)) << 3;
    if (bit < floor) return false;
  }
  store<u32>(STATE, distance);
  store<u32>(STATE + 4, second);
  store<u32>(STATE + 8, third);
  return bit === floor;
}

/* @inline */ function copy16(to: u32, from: u32, index: u32): void {
  v128.store(to + index, v128.load(from + index, WINDOW), WINDOW);
}

/* @inline */ function repeatNear(at: u32, distance: u32, length: u32): void {
  const pattern = i8x16.swizzle(v128.load(at - distance, WINDOW), v128.load(distance << 4, PATTERNS));
  const step: u32 = load<u8>(distance, STEPS);
  for (let index: u32 = 0; index < length; index += step) v128.store(at + index, pattern, WINDOW);
}

memory.grow(1);

for (let distance: u32 = 1; distance < 16; distance++) {
  store<u8>(distance, 16 - (16 % distance), STEPS);
  for (let index: u32 = 0; index < 16; index++) store<u8>((distance << 4) + index, index % distance, PATTERNS);
}

/** Writes SEQUENCES into the window. Gives where they end, or -1 if one is out of bounds. */
export function execute(count: u32, literals: u32, at: u32, stop: u32, reach: u32, roundEnd: u32): i32 {
  let used: u32 = 0;
  for (let next: u32 = 0, last = count * 12; next < last; next += 12) {
    const copied = load<u32>(next, SEQUENCES);
    let length = load<u32>(next, SEQUENCES + 4);
    const distance = load<u32>(next, SEQUENCES + 8);
    if (used + copied > literals || at + copied + length > stop || distance - 1 >= reach) return -1;
    v128.store(at, v128.load(used, LITERALS), WINDOW);
    for (let index: u32 = 16; index < copied; index += 16)
      v128.store(at + index, v128.load(used + index, LITERALS), WINDOW);
    used += copied;
    at += copied;
    let from = at - distance;
    if (distance > at) {
      if (roundEnd === 0) return -1;
      from += roundEnd;
      if (distance - at < length) {
        // It starts in the round before, and ends in this one.
        memory.copy(WINDOW + at, WINDOW + from, distance - at);
        length -= distance - at;
        at = distance;
        from = 0;
      }
    }
    if (distance < 16 && from < at) repeatNear(at, distance, length);
    else {
      copy16(at, from, 0);
      copy16(at, from, 16);
      for (let index: u32 = 32; index < length; index += 16) copy16(at, from, index);
    }
    at += length;
  }
  store<u32>(STATE + 12, used);
  return at;
}
