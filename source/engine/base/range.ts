/** Half-open: `start` is inside, `end` is not. */
export interface Range {
  readonly start: bigint;
  readonly end: bigint;
}

export const MAX_SIZE = 1n << 64n;

export const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
export const clamp = (value: bigint, low: bigint, high: bigint): bigint => max(low, min(value, high));

export const lengthOf = (range: Range): bigint => range.end - range.start;
export const contains = (range: Range, offset: bigint): boolean =>
  range.start <= offset && offset < range.end;

export function rangeAt(start: bigint, length: bigint | number): Range {
  return { start, end: start + BigInt(length) };
}

/** The common part, or undefined if there is none. */
export function intersect(a: Range, b: Range): Range | undefined {
  const start = max(a.start, b.start);
  const end = min(a.end, b.end);
  return start < end ? { start, end } : undefined;
}

export function totalLength(ranges: readonly Range[]): bigint {
  return ranges.reduce((sum, range) => sum + lengthOf(range), 0n);
}
