// The loops of xxHash and CRC-64. Each takes the first `length` bytes at INPUT, and advances the words at STATE.

export const STATE: usize = 1024;

/** Eight tables of 256: what a byte does to the CRC when 0 to 7 bytes follow it. */
const TABLES: usize = 2048;

export const INPUT: usize = 0x10000;

memory.grow(2);

for (let index: usize = 0; index < 2048; index++) {
  let value: u64 = index < 256 ? <u64>index : load<u64>((index - 256) << 3, TABLES);
  for (let bit = 0; bit < 8; bit++) value = (value >> 1) ^ (value & 1 ? 0xc96c5795d7870f42 : 0);
  store<u64>(index << 3, value, TABLES);
}

function slice(word: u64, byte: usize): u64 {
  return load<u64>(((7 - byte) << 11) + ((<usize>(word >> (<u64>byte << 3)) & 0xff) << 3), TABLES);
}

export function crc64(length: usize): void {
  let crc = load<u64>(STATE);
  let at: usize = 0;
  for (; at + 8 <= length; at += 8) {
    const word = crc ^ load<u64>(at, INPUT);
    crc = slice(word, 0) ^ slice(word, 1) ^ slice(word, 2) ^ slice(word, 3);
    crc ^= slice(word, 4) ^ slice(word, 5) ^ slice(word, 6) ^ slice(word, 7);
  }
  for (; at < length; at++) crc = (crc >> 8) ^ load<u64>(((<usize>crc ^ load<u8>(at, INPUT)) & 0xff) << 3, TABLES);
  store<u64>(STATE, crc);
}

export function xxh32(length: usize): void {
  let lanes = v128.load(STATE);
  for (let at: usize = 0; at < length; at += 16) {
    lanes = i32x4.add(lanes, i32x4.mul(v128.load(at, INPUT), i32x4.splat(0x85ebca77)));
    lanes = i32x4.mul(v128.or(i32x4.shl(lanes, 13), i32x4.shr_u(lanes, 19)), i32x4.splat(0x9e3779b1));
  }
  v128.store(STATE, lanes);
}

function round64(lane: u64, at: usize): u64 {
  return rotl<u64>(lane + load<u64>(at, INPUT) * 0xc2b2ae3d27d4eb4f, 31) * 0x9e3779b185ebca87;
}

export function xxh64(length: usize): void {
  let first = load<u64>(STATE);
  let second = load<u64>(STATE + 8);
  let third = load<u64>(STATE + 16);
  let fourth = load<u64>(STATE + 24);
  for (let at: usize = 0; at < length; at += 32) {
    first = round64(first, at);
    second = round64(second, at + 8);
    third = round64(third, at + 16);
    fourth = round64(fourth, at + 24);
  }
  store<u64>(STATE, first);
  store<u64>(STATE + 8, second);
  store<u64>(STATE + 16, third);
  store<u64>(STATE + 24, fourth);
}
