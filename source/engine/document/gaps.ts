// A gap is a stretch that holds no bytes, as between the records of a HEX file. Reading one throws.
import { lengthOf, type Range } from '../base/range.js';
import type { Origin } from './pieces/piece.js';
import { Repeat } from './pieces/repeat.js';
import { Rope } from './rope.js';

/** The content with bytes of `filling` in place of each range. */
export function withRangesFilled(content: Rope, ranges: Iterable<Range>, filling: Origin): Rope {
  for (const range of ranges)
    content = content.splice(range.start, lengthOf(range), Rope.over(filling, 0n, lengthOf(range)));
  return content;
}

/** The default, 0xFF, is what erased flash memory holds. */
export function withGapsFilled(content: Rope, byte: number = 0xff): Rope {
  return withRangesFilled(content, content.gaps(), new Repeat(Uint8Array.of(byte)));
}
