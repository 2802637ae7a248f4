import { firstReaching } from '../../engine/diff/alignment.js';
import { endOn, startOn, type Side } from '../../engine/diff/difference.js';
import type { View } from '../../engine/document/view.js';
import { editorState } from '../core/editor-state.js';
import type { Editor } from '../core/editor.js';
import type { Comparing } from './comparing.js';

/** The comparison that `diff-view` started last. */
export const comparingSlot = editorState<{ comparing?: Comparing }>(() => ({}));

export interface DiffView {
  readonly comparing: Comparing;
  readonly views: Readonly<Record<Side, View>>;
  readonly activeSide: Side;
}

/** The comparison, for as long as both of its files are on screen. */
export function diffViewOf(editor: Editor): DiffView | undefined {
  const comparing = comparingSlot.existing(editor)?.comparing;
  if (!comparing) return undefined;
  const { documents } = comparing.comparison;
  const [a, b] = [documents.a, documents.b].map((one) => editor.shown.find((view) => view.document === one));
  return a && b && { comparing, views: { a, b }, activeSide: editor.view === a ? 'a' : 'b' };
}

/** The index of the entry that holds the caret, or that is a gap just before it. */
export function indexAtCaret({ comparing, views, activeSide: side }: DiffView): number | undefined {
  const { entries } = comparing.comparison.alignment;
  const caret = comparing.offsetOf(side, views[side].caret);
  const first = firstReaching(entries, side, caret);
  return [first, first + 1].find((index) => {
    const entry = entries[index];
    return (
      entry &&
      (startOn(entry, side) === caret || (startOn(entry, side) < caret && caret < endOn(entry, side)))
    );
  });
}
