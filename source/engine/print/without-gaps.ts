import { GAP, withGapsFilled } from '../convert/image.js';
import { selectionOf, type Selection } from '../document/selection.js';
import type { Range } from '../range.js';
import type { Rope } from '../rope/rope.js';

interface Part {
  readonly content: Rope;
  readonly selection: Selection | undefined;
}

/** Takes the gaps of a HEX file out of a selection, so that they fill no pages and show blank within a row. */
export function withoutGaps({ content, selection }: Part): Part {
  if (selection?.kind !== 'spans') return { content, selection };
  const spans: Range[] = [];
  for (const span of selection.spans) {
    let offset = span.start;
    for (const { origin, length } of content.pieces(span)) {
      const start = spans.at(-1)?.end === offset ? spans.pop()!.start : offset;
      const end = origin === GAP ? offset : offset + length;
      if (start < end) spans.push({ start, end });
      offset += length;
    }
  }
  return { content: withGapsFilled(content), selection: selectionOf(...spans) };
}
