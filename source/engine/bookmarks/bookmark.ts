import { HexinkError } from '../base/errors.js';
import { min, rangeAt, type Range } from '../base/range.js';
import { counted, quoted } from '../base/text/format.js';
import { mapRange, type Change } from '../document/change.js';
import { mergeRanges } from '../document/selection.js';

export const SPAN_LIMIT = 100_000;

/** All of a bookmark but its place. */
export interface BookmarkDetails {
  readonly description?: string;
  /** `#RRGGBB`; absent for the theme's own. */
  readonly foreground?: string;
  readonly background?: string;
  /** Free for the caller. A string, a number or a boolean is remembered between runs. */
  readonly value?: unknown;
}

export interface NewBookmark extends BookmarkDetails {
  readonly spans: readonly Range[];
}

/** How a bookmark stood at one moment. Its spans are in order, apart and not empty, and there is at least one. */
export interface Bookmark extends NewBookmark {
  /** It stays the same through edits and between runs. */
  readonly id: string;
}

export const startOf = (bookmark: Bookmark): bigint => bookmark.spans[0]!.start;
export const endOf = (bookmark: Bookmark): bigint => bookmark.spans.at(-1)!.end;

export function sizeOf(bookmark: Bookmark): bigint {
  return bookmark.spans.reduce((size, { start, end }) => size + end - start, 0n);
}

export function sameSpans(a: readonly Range[], b: readonly Range[]): boolean {
  return (
    a.length === b.length &&
    a.every(({ start, end }, index) => start === b[index]!.start && end === b[index]!.end)
  );
}

export function sameDetails(a: BookmarkDetails, b: BookmarkDetails): boolean {
  return (['description', 'foreground', 'background', 'value'] as const).every((key) => a[key] === b[key]);
}

export const isColour = (text: string): boolean => /^#[\da-f]{6}$/i.test(text);

/** The bookmark where `change` takes it, or undefined if all its bytes are removed. */
export function mapBookmark(bookmark: Bookmark, change: Pick<Change, 'map'>): Bookmark | undefined {
  const spans = mergeRanges(bookmark.spans.flatMap((span) => mapRange(change, span) ?? []));
  return spans.length > 0 ? { ...bookmark, spans } : undefined;
}

/** A bookmark from what a caller gave, or an error that says what is wrong with it. */
export function checkedBookmark(id: string, given: NewBookmark, documentSize: bigint): Bookmark {
  const { description, foreground, background, value } = given;
  if (given.spans.length > SPAN_LIMIT) {
    throw new HexinkError(`a bookmark is limited to ${counted(SPAN_LIMIT, 'span')}`);
  }
  const spans = mergeRanges(given.spans);
  if (spans.length === 0) throw new HexinkError('a bookmark needs at least one byte');
  if (spans[0]!.start < 0n || spans.at(-1)!.end > documentSize) {
    throw new HexinkError('the bookmark would pass the end of the data');
  }
  const wrong = [foreground, background].find((colour) => colour !== undefined && !isColour(colour));
  if (wrong !== undefined) throw new HexinkError(`${quoted(wrong)} is not a colour; write #RRGGBB`);
  return { id, spans, description: description || undefined, foreground, background, value };
}

/** The spans, moved to start at `start`. */
export function movedSpans(spans: readonly Range[], start: bigint): Range[] {
  const distance = start - spans[0]!.start;
  return spans.map((span) => ({ start: span.start + distance, end: span.end + distance }));
}

/** The spans, cut off after `size` bytes, or with the last one stretched to make up that many. */
export function resizedSpans(spans: readonly Range[], size: bigint): Range[] {
  return spans.flatMap(({ start, end }, index) => {
    const length = index === spans.length - 1 ? size : min(size, end - start);
    size -= length;
    return length > 0n ? rangeAt(start, length) : [];
  });
}
