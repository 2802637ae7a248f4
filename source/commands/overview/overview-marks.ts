import { LatestResult } from '../../engine/base/memoize.js';
import type { Range } from '../../engine/base/range.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import { firstReaching } from '../../engine/diff/alignment.js';
import { endOn, startOn } from '../../engine/diff/difference.js';
import { hasEditIn } from '../../engine/diff/unsaved-changes.js';
import type { Editor } from '../core/editor.js';
import { diffViewOf, type DiffView } from '../diff/state.js';
import { lastHitOf, listingOf } from '../search/state.js';

/** Where only one can be shown, the last wins. */
export const MARK_KINDS = ['edit', 'difference', 'bookmark', 'hit'] as const;

export type MarkKind = (typeof MARK_KINDS)[number];

/** Of a longer list, hits at even intervals stand for the rest. */
const MOST_HITS = 20_000;

function hasDifferenceIn({ live, activeSide: side }: DiffView, range: Range): boolean {
  const { entries, sizes } = live.comparison.alignment;
  const [start, end] = [live.toComparisonOffset(side, range.start), live.toComparisonOffset(side, range.end)];
  const first = firstReaching(entries, side, start);
  return entries.slice(first, first + 3).some((entry) => {
    const [from, to] = [startOn(entry, side), endOn(entry, side)];
    return !entry.unchecked && (from < end || end === sizes[side]) && (from >= start || to > start);
  });
}

function hitStarts(editor: Editor): bigint[] {
  const listing = listingOf.existing(editor.view.document)?.listing;
  const hits = [lastHitOf(editor.view).hit];
  const count = listing?.hits.count ?? 0;
  for (let index = 0; index < count; index += Math.ceil(count / MOST_HITS)) hits.push(listing!.at(index));
  return hits.flatMap((hit) => hit?.start ?? []);
}

function findMarks(editor: Editor, ranges: readonly Range[]): Set<MarkKind>[] {
  const { document } = editor.view;
  const diffView = diffViewOf(editor);
  const bookmarks = bookmarksOf.existing(document)?.index;
  const hits = hitStarts(editor);
  const tests: Record<MarkKind, (range: Range) => unknown> = {
    edit: (range) => document.modified && hasEditIn(document, range),
    difference: (range) => diffView && hasDifferenceIn(diffView, range),
    bookmark: (range) => bookmarks?.findLast(range),
    hit: ({ start, end }) => hits.some((hit) => hit >= start && hit < end),
  };
  return ranges.map((range) => new Set(MARK_KINDS.filter((kind) => tests[kind](range))));
}

const latestMarks = new LatestResult<Set<MarkKind>[]>();

/** What lies in each of these shares of the active document. It is worked out anew only after a change. */
export function marksIn(editor: Editor, ranges: readonly Range[]): readonly ReadonlySet<MarkKind>[] {
  const { view } = editor;
  const listing = listingOf.existing(view.document)?.listing;
  const inputs = [
    ranges.length,
    view.document.content,
    bookmarksOf.existing(view.document)?.index.version,
    view.document,
    diffViewOf(editor)?.live.comparison.alignment,
    listing,
    listing?.hits.count,
    lastHitOf(view).hit,
  ];
  return latestMarks.of(editor, inputs, () => findMarks(editor, ranges));
}
