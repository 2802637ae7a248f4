// Finds runs of printable ASCII, 64 bytes at a step. Loads may pass `to` by up to 64 bytes.

export const INPUT: usize = 1024;

memory.grow(5);

function printable16(at: usize): u64 {
  const bytes = v128.load(at, INPUT);
  const inRange = i8x16.gt_s(i8x16.add(bytes, i8x16.splat(1)), i8x16.splat(0x20));
  return <u64>i8x16.bitmask(v128.or(inRange, i8x16.eq(bytes, i8x16.splat(9))));
}

/** A bit for each of 64 bytes, the first lowest. */
function printable64(at: usize): u64 {
  return printable16(at) | (printable16(at + 16) << 16) | (printable16(at + 32) << 32) | (printable16(at + 48) << 48);
}

/** The start of the first run of at least `least` bytes, up to 64, or -1. */
export function runStart(from: i32, to: i32, least: i32): i32 {
  for (let at = from, carried = 0; at < to; at += 64) {
    let mask = printable64(at);
    if (to - at < 64) mask &= ((<u64>1) << (to - at)) - 1;
    if (carried + <i32>ctz(~mask) >= least) return at - carried;
    carried = <i32>clz(~mask);
    // Each round leaves the bits at which a run twice as long begins.
    let length = 1;
    for (; length << 1 <= least; length <<= 1) mask &= mask >> length;
    mask &= mask >> (least - length);
    if (mask) return at + <i32>ctz(mask);
  }
  return -1;
}

/** The first position that is not printable, or `to`. */
export function runEnd(from: i32, to: i32): i32 {
  let at = from;
  for (let step = 64; step === 64 && at < to; at += step) step = <i32>ctz(~printable64(at));
  return min(at, to);
}
