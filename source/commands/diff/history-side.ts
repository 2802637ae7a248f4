// By hand the two sides of a comparison are edited as one, so undo and redo go through both in order of time.
import { opposite } from '../../engine/diff/alignment.js';
import { otherSide } from '../../engine/diff/difference.js';
import type { View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { diffViewOf } from './state.js';

type Way = 'undo' | 'redo';

/** The view whose document has the step to take next. For a script that is always the active one. */
export function viewToStep({ editor, isByHand }: Pick<Context, 'editor' | 'isByHand'>, way: Way): View {
  const diffView = isByHand && editor.frontend.screen && diffViewOf(editor);
  if (!diffView) return editor.view;
  const other = diffView.views[otherSide(diffView.activeSide)];
  const turnOf = ({ document }: View): number => document.history.turnOf(way);
  return turnOf(other) > turnOf(editor.view) ? other : editor.view;
}

/** Takes a step on the other side, and returns the offset on the active side that faces it. */
export function stepOnOtherSide(editor: Editor, way: Way, step: () => bigint): bigint {
  const { live, views, activeSide } = diffViewOf(editor)!;
  const side = otherSide(activeSide);
  // Afterwards the surroundings are unchecked for a while.
  const { alignment } = live.comparison;
  editor.notify(`${way === 'undo' ? 'Undid' : 'Redid'} an edit in ${views[side].document.name}`);
  const offset = step();
  views[side].moveTo(offset);
  return live.toDocumentOffset(activeSide, opposite(alignment, side, live.toComparisonOffset(side, offset)));
}
