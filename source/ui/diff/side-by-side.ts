// What a comparison adds to its two views on every frame.
import { cellFormatOf } from '../../commands/core/caret-cell.js';
import type { Settings } from '../../commands/core/settings.js';
import { indexAtCaret, type DiffView } from '../../commands/diff/state.js';
import { rangeAt, type Range } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { firstReaching, opposite } from '../../engine/diff/alignment.js';
import { endOn, lengthOn, otherSide, shiftOf, startOn, type Side } from '../../engine/diff/difference.js';
import type { View } from '../../engine/document/view.js';
import type { Highlight } from '../core/feature.js';
import { arrange } from '../core/panes/arrangement.js';
import type { Theme } from '../core/themes/theme.js';
import { lineUpViews } from './line-up.js';
import { placeOf } from './state.js';

function hasScrolledAlone(view: View): boolean {
  const { top, caret, size } = placeOf(view);
  return view.top !== top && view.caret === caret && view.document.size === size;
}

/** Puts the other view's caret opposite the active one, on the same row of the screen, and lines their bytes up. */
export function alignViews(diffView: DiffView, settings: Settings): void {
  const { live, views, activeSide } = diffView;
  const across = (from: Side, offset: bigint): bigint =>
    live.toDocumentOffset(
      otherSide(from),
      opposite(live.comparison.alignment, from, live.toComparisonOffset(from, offset)),
    );
  const passiveSide = otherSide(activeSide);
  const [active, passive] = [views[activeSide], views[passiveSide]];
  // The wheel may have turned over the other view.
  const side = hasScrolledAlone(passive) && active.top === placeOf(active).top ? passiveSide : activeSide;
  // Every byte of an insertion is opposite the same offset, so a caret inside it is in the right place already.
  if (across(passiveSide, passive.caret) !== active.caret) passive.setCaret(across(activeSide, active.caret));
  const [leader, follower] = [views[side], views[otherSide(side)]];
  const row = (leader.rowStart(leader.caret) - leader.top) / BigInt(leader.columns);
  if (row < 0n || row >= leader.rows) follower.scrollTo(across(side, leader.visible.start));
  else {
    const rowsAbove = Math.min(Number(row), follower.rows - 1);
    follower.scrollTo(follower.rowStart(follower.caret) - BigInt(rowsAbove * follower.columns));
  }
  const { size, isPlain } = cellFormatOf(settings);
  // A gap in the middle of a word would make two wrong values of it.
  if (active.columns === passive.columns && (isPlain || size === 1)) {
    const isInSight =
      active.caret >= active.top && active.caret < active.top + BigInt(active.rows * active.columns);
    lineUpViews(diffView, isInSight && !hasScrolledAlone(active));
  } else for (const view of [active, passive]) arrange(view);
  for (const view of [active, passive]) {
    Object.assign(placeOf(view), { top: view.top, caret: view.caret, size: view.document.size });
  }
}

/** The runs of bytes on this side that differ from those opposite. */
function* unequalRuns(
  { views }: DiffView,
  side: Side,
  start: bigint,
  other: bigint,
  length: number,
): Generator<Range> {
  const here = views[side].document.content.peek(start, length);
  const there = views[otherSide(side)].document.content.peek(other, length);
  const differs = (index: number): boolean =>
    !here.states?.[index] && !there.states?.[index] && here.bytes[index] !== there.bytes[index];
  for (let from = 0, to = 0; from < length; from = ++to) {
    while (to < length && differs(to)) to++;
    if (to > from) yield rangeAt(start + BigInt(from), to - from);
  }
}

export function* differenceHighlights(diffView: DiffView, side: Side, theme: Theme): Generator<Highlight> {
  const { live, views } = diffView;
  const { alignment, mode } = live.comparison;
  const other = otherSide(side);
  const { visible } = views[side];
  const [first, last] = [
    live.toComparisonOffset(side, visible.start),
    live.toComparisonOffset(side, visible.end),
  ];
  for (let index = firstReaching(alignment.entries, side, first); ; index++) {
    const entry = alignment.entries[index];
    if (!entry || startOn(entry, side) > last) return;
    const from = Math.max(first, startOn(entry, side));
    const length = Math.min(last, endOn(entry, side)) - from;
    const start = live.toDocumentOffset(side, from);
    if (shiftOf(entry) === 0 || (entry.unchecked && mode === 'offsets')) {
      const facing = live.toDocumentOffset(other, startOn(entry, other) + from - startOn(entry, side));
      for (const range of unequalRuns(diffView, side, start, facing, length)) {
        yield { range, layer: 'difference', style: 'difference' };
      }
    } else if (entry.unchecked) continue;
    else if (lengthOn(entry, side) === 0) {
      const style = { foreground: theme.insertion.background, bold: true, underline: true };
      yield { range: rangeAt(start - 1n, 2), layer: 'difference', style };
    } else {
      const style = lengthOn(entry, other) === 0 ? 'insertion' : 'difference';
      yield { range: rangeAt(start, length), layer: 'difference', style };
    }
  }
}

export function describeDifference(diffView: DiffView): string | undefined {
  const { activeSide, live } = diffView;
  const entry = live.comparison.alignment.entries[indexAtCaret(diffView) ?? -1];
  if (!entry || entry.unchecked) return undefined;
  const [here, there] = [lengthOn(entry, activeSide), lengthOn(entry, otherSide(activeSide))];
  if (here === there) return `${counted(here, 'byte')} changed`;
  if (here === 0) return `${counted(there, 'byte')} missing`;
  return there === 0 ? `${counted(here, 'byte')} extra` : `${counted(here, 'byte')} for ${there}`;
}

export function describeProgress(diffView: DiffView): string {
  const { comparison, isStopped } = diffView.live;
  const { length } = comparison.alignment.entries;
  const index = indexAtCaret(diffView);
  const manner = comparison.mode === 'offsets' ? ' by offset' : '';
  if (!comparison.isComplete) return isStopped ? 'comparison stopped' : 'comparing';
  if (length === 0) return 'identical';
  const total = `${length}${comparison.isCoarse ? '+' : ''}`;
  return index === undefined
    ? `${total} difference${length === 1 ? '' : 's'}${manner}`
    : `diff ${index + 1} of ${total}${manner}`;
}
