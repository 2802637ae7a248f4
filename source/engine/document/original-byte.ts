import type { History } from './history.js';
import type { Rope } from './rope.js';

export interface OriginalByte {
  /** What it was before the unsaved edits, or when one of them added it. Absent if it has not changed since. */
  readonly byte?: Rope;
  /** An unsaved edit added it. */
  readonly isAdded: boolean;
}

/** Traces the byte at `offset` back through the unsaved edits, however they have moved it. */
export function originalByte(history: History, offset: bigint): OriginalByte {
  let byte: Rope | undefined;
  let at = offset;
  for (const edits of history.unsavedSteps()) {
    // The digits that finish a new byte are part of the step that adds it.
    const afterStep = byte;
    for (const { change, before } of edits.toReversed()) {
      if (at < change.offset) continue;
      const earlier = change.inverse().map(at, 'after');
      if (change.map(earlier, 'after') !== at) return { byte: afterStep, isAdded: true };
      const index = earlier - change.offset;
      if (index < change.removed) byte = before.slice(index, index + 1n);
      at = earlier;
    }
  }
  return { byte, isAdded: false };
}
