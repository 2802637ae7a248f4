import { countBefore } from '../base/binary-search.js';
import { totalLength, intersect, lengthOf, max, rangeAt, type Range } from '../base/range.js';
import { mapRange, Splice, type Change } from './change.js';
import { BlockBytes } from './pieces/block-bytes.js';
import { Rope } from './rope.js';

/** `rows` stretches of `columns` bytes, `stride` apart, with `columns <= stride`. */
export interface Block {
  readonly kind: 'block';
  readonly start: bigint;
  readonly columns: bigint;
  readonly rows: bigint;
  readonly stride: bigint;
}

/** Never empty. Spans are in order and do not overlap. */
export type Selection = { readonly kind: 'spans'; readonly spans: readonly Range[] } | Block;

/** In order, with those that touch or overlap made one, and with none that is empty. */
export function mergeRanges(ranges: readonly Range[]): Range[] {
  const spans: Range[] = [];
  for (const range of ranges.toSorted((a, b) => Number(a.start - b.start))) {
    const last = spans.at(-1);
    if (range.start >= range.end) continue;
    if (!last || last.end < range.start) spans.push(range);
    else spans[spans.length - 1] = { start: last.start, end: max(last.end, range.end) };
  }
  return spans;
}

/** Undefined if the ranges hold no byte. */
export const selectionOf = (...ranges: readonly Range[]): Selection | undefined => selectionFrom(ranges);

/** The same for a list, which may be too long to pass as arguments. */
export function selectionFrom(ranges: readonly Range[]): Selection | undefined {
  const spans = mergeRanges(ranges);
  return spans.length > 0 ? { kind: 'spans', spans } : undefined;
}

/** From the first selected byte to just past the last. */
export function extentOf(selection: Selection): Range {
  if (selection.kind === 'spans')
    return { start: selection.spans[0]!.start, end: selection.spans.at(-1)!.end };
  return rangeAt(selection.start, (selection.rows - 1n) * selection.stride + selection.columns);
}

export function selectionSize(selection: Selection): bigint {
  if (selection.kind === 'block') return selection.columns * selection.rows;
  return totalLength(selection.spans);
}

/** The selected stretches in order, clipped to `within`. A rectangle may have billions of them. */
export function* spansOf(selection: Selection, within: Range = extentOf(selection)): Generator<Range> {
  for (const span of selection.kind === 'spans'
    ? spansNear(selection.spans, within)
    : rowsNear(selection, within)) {
    const part = intersect(span, within);
    if (part) yield part;
  }
}

/** The spans that have a byte in the range, unclipped. */
export function spansNear(spans: readonly Range[], within: Range): Range[] {
  return spans.slice(
    countBefore(spans, ({ end }) => end > within.start),
    countBefore(spans, ({ start }) => start >= within.end),
  );
}

function* rowsNear({ start, columns, rows, stride }: Block, within: Range): Generator<Range> {
  for (
    let row = max(0n, (within.start - start) / stride);
    row < rows && start + row * stride < within.end;
    row++
  ) {
    yield rangeAt(start + row * stride, columns);
  }
}

/** The selected bytes end to end. Reads nothing. */
export function selectedContent(content: Rope, selection: Selection): Rope {
  if (selection.kind === 'spans') {
    return selection.spans.reduce(
      (rope, span) => rope.concat(content.slice(span.start, span.end)),
      Rope.EMPTY,
    );
  }
  const { start, end } = extentOf(selection);
  const covered = content.slice(start, end);
  if (selection.columns === selection.stride || selection.rows === 1n) return covered;
  return Rope.over(new BlockBytes(covered, selection.columns, selection.stride));
}

/** The selection after an edit. A rectangle is dropped if bytes were inserted or removed inside it. */
export function mapSelection(selection: Selection, change: Change): Selection | undefined {
  if (selection.kind === 'spans') {
    if (change instanceof Splice && change.removed === change.inserted) return selection;
    // The spans that end before the change stay as they are.
    const kept = countBefore(selection.spans, ({ end }) => end >= change.offset);
    const moved = selection.spans.slice(kept).flatMap((span) => mapRange(change, span) ?? []);
    const spans = selection.spans.slice(0, kept).concat(mergeRanges(moved));
    return spans.length > 0 ? { kind: 'spans', spans } : undefined;
  }
  const before = extentOf(selection);
  const after = mapRange(change, before);
  return after && lengthOf(after) === lengthOf(before) ? { ...selection, start: after.start } : undefined;
}
