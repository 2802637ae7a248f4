import { firstReaching } from '../../engine/diff/alignment.js';
import { endOn, startOn, type Side } from '../../engine/diff/difference.js';
import type { View } from '../../engine/document/view.js';
import { editorState } from '../core/editor-state.js';
import type { Editor } from '../core/editor.js';
import type { LiveComparison } from './live-comparison.js';

/** The comparison that `diff-view` started last. */
export const comparisonSlot = editorState<{ live?: LiveComparison }>(() => ({}));

export interface DiffView {
  readonly live: LiveComparison;
  readonly views: Readonly<Record<Side, View>>;
  readonly activeSide: Side;
}

/** The comparison, for as long as both of its files are on screen. */
export function diffViewOf(editor: Editor): DiffView | undefined {
  const live = comparisonSlot.existing(editor)?.live;
  if (!live) return undefined;
  const { documents } = live.comparison;
  const [a, b] = [documents.a, documents.b].map((one) => editor.shown.find((view) => view.document === one));
  return a && b && { live, views: { a, b }, activeSide: editor.view === a ? 'a' : 'b' };
}

/** The index of the entry that holds the caret, or that is a gap just before it. */
export function indexAtCaret({ live, views, activeSide: side }: DiffView): number | undefined {
  const { entries } = live.comparison.alignment;
  const caret = live.toComparisonOffset(side, views[side].caret);
  const first = firstReaching(entries, side, caret);
  return [first, first + 1].find((index) => {
    const entry = entries[index];
    return (
      entry &&
      (startOn(entry, side) === caret || (startOn(entry, side) < caret && caret < endOn(entry, side)))
    );
  });
}
