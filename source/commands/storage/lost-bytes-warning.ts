import { rangeAt } from '../../engine/base/range.js';
import { GenerationSnapshot, LOST_TO_OUTSIDE_CHANGE } from '../../engine/document/generation-snapshot.js';
import type { Context } from '../core/command.js';
/** The limit keeps an undo quick. A save reports any lost bytes that are missed here. */
const MAX_PIECES_CHECKED = 64;

/** Does `work`, and warns if it puts bytes into the document that are known to be gone. It reads nothing. */
export function withLostBytesWarning<T>({ editor, document }: Context, work: () => T): T {
  let areLost = false;
  let checked = 0;
  const stop = document.events.subscribe((event) => {
    if (!('change' in event)) return;
    const pieces = document.content.pieces(rangeAt(event.change.offset, event.change.inserted));
    for (const { origin, start, length } of pieces) {
      if (++checked > MAX_PIECES_CHECKED) break;
      areLost ||= origin instanceof GenerationSnapshot && origin.isPartlyLost(rangeAt(start, length));
    }
  });
  try {
    return work();
  } finally {
    stop();
    if (areLost) editor.notify(`Some of these bytes cannot be read: ${LOST_TO_OUTSIDE_CHANGE}`, 'warning');
  }
}
