// A computed origin fails wherever its input has a gap, and the bytes beside the gap would be lost with it.
// So none is ever given a gap: each works on zeros in its place, and the gap is put back over the result.
import { min, type Range } from '../base/range.js';
import { withRangesFilled } from '../document/gaps.js';
import { ZEROS } from '../document/pieces/repeat.js';
import type { Rope } from '../document/rope.js';

export function withZerosIn(content: Rope, gaps: readonly Range[]): Rope {
  return withRangesFilled(content, gaps, ZEROS);
}

/** `changed`, but with what `original` has in those ranges, as far as it reaches. */
export function withOriginalIn(ranges: readonly Range[], original: Rope, changed: Rope): Rope {
  return ranges.reduce((rope, { start, end }) => {
    if (start >= original.size) return rope;
    const kept = original.slice(start, min(end, original.size));
    return rope.splice(start, kept.size, kept);
  }, changed);
}
