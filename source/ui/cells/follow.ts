import { cellFinder } from '../../commands/core/caret-cell.js';
import { max } from '../../engine/base/range.js';
import type { View } from '../../engine/document/view.js';
import type { Ui } from '../core/ui.js';
import { followingOf } from './state.js';

/** The caret never moves under someone who is editing or selecting. */
export function isFollowingPaused({ document, selection, entry }: View): boolean {
  return document.modified || selection !== undefined || entry !== undefined;
}

export function followGrowth({ editor, dialog }: Ui): void {
  const { settings } = editor;
  for (const view of editor.shown) {
    const following = followingOf(view);
    // Where the user has gone since the file grew is where they want to be.
    if (following.caret !== undefined && following.caret !== view.caret && settings.follow)
      following.isBehind = false;
    following.caret = settings.follow && following.isBehind ? view.caret : undefined;
    if (!settings.follow) following.isBehind = true;
    else if (following.isBehind && !dialog && !isFollowingPaused(view)) {
      const { start, end } = view.document.bounds;
      const last = max(start, end - 1n);
      view.moveTo(cellFinder(view, settings)?.(last).start ?? last);
      [following.isBehind, following.caret] = [false, undefined];
    }
  }
}
