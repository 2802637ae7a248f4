// Finds runs of printable ASCII, 64 bytes at a step. Loads may pass `to` by up to 64 bytes.

export const INPUT: usize = 1024;

export const OUTPUT: usize = 0x48000;

/** How much `copyRuns` wrote. */
export let outputLength = 0;

memory.grow(9);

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

/** Copies each run that ends before `to` to the output as a line, and gives where the last one ended. */
export function copyRuns(from: i32, to: i32, least: i32): i32 {
  let length = 0;
  for (let start = runStart(from, to, least); start >= 0; start = runStart(from, to, least)) {
    const end = runEnd(start, to);
    if (end === to) break;
    for (let done = 0; done < end - start; done += 16) v128.store(length + done, v128.load(start + done, INPUT), OUTPUT);
    length += end - start;
    store<u8>(length++, 10, OUTPUT);
    from = end;
  }
  outputLength = length;
  return from;
}
