// Backspace in overwrite mode.
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { lengthOf, rangeAt, type Range } from '../../engine/base/range.js';
import { preferringCache } from '../../engine/document/cache-mode.js';
import type { Document } from '../../engine/document/document.js';
import { originalByte, type OriginalByte } from '../../engine/document/original-byte.js';
import { Rope } from '../../engine/document/rope.js';
import type { View } from '../../engine/document/view.js';
import { cellFinder, cellFormatOf, digitAtCursor } from '../core/caret-cell.js';
import type { Settings } from '../core/settings.js';

interface Step {
  readonly restored: Range;
  readonly caret: bigint;
  readonly digit: number;
}

/** Over one byte of a half-typed word, else to the start of the cell that is half typed or before the caret. */
function stepBack(view: View, settings: Settings): Step | undefined {
  const { caret, digit: typed, document } = view;
  const { digitsAByte } = cellFormatOf(settings);
  if (typed > 0) {
    const digit = typed - 1 - ((typed - 1) % digitsAByte);
    const { offset } = digitAtCursor(view, settings, digit);
    return { restored: rangeAt(offset, 1), caret, digit };
  }
  if (caret <= document.bounds.start) return undefined;
  const cell = cellFinder(view, settings)?.(caret - 1n) ?? rangeAt(caret - 1n, 1);
  return { restored: cell, caret: cell.start, digit: 0 };
}

const originalsIn = ({ history }: Document, range: Range): OriginalByte[] =>
  Array.from({ length: Number(lengthOf(range)) }, (_, index) =>
    originalByte(history, range.start + BigInt(index)),
  );

/** Makes no undo step if the bytes are as they were. */
function restore(document: Document, range: Range): MaybePromise<void> {
  const originals = originalsIn(document, range);
  if (originals.every(({ byte }) => !byte)) return undefined;
  const present = document.content.slice(range.start, range.end);
  const original = originals.reduce(
    (rope, { byte }, index) => (byte ? rope.splice(BigInt(index), 1n, byte) : rope),
    present,
  );
  // A gap has no bytes to compare.
  const gapSize = (rope: Rope): bigint => [...rope.gaps()].reduce((sum, gap) => sum + lengthOf(gap), 0n);
  if (gapSize(original) > 0n)
    return gapSize(original) === gapSize(present) ? undefined : document.overwrite(range.start, original);
  const [was, is] = [Buffer.alloc(originals.length), Buffer.alloc(originals.length)];
  const read = preferringCache.during(() => andThen(original.read(0n, was), () => present.read(0n, is)));
  if (read && document.store.source.slow) {
    // The key does not wait for the link just to compare them.
    read.catch(() => undefined);
    return document.overwrite(range.start, original);
  }
  return andThen(read, () => void (was.equals(is) || document.overwrite(range.start, Rope.of(was))));
}

/** Steps back, and puts back what the unsaved edits changed there. A last cell that they added is removed. */
export function restoreBack(view: View, settings: Settings): MaybePromise<void> {
  const { document } = view;
  const step = stepBack(view, settings);
  if (!step) return undefined;
  const { restored, caret, digit } = step;
  const cell = cellFinder(view, settings)?.(caret) ?? rangeAt(caret, 1);
  const isLast = digit === 0 && cell.end === document.size && !document.fixedSizeReason;
  if (isLast && originalsIn(document, cell).every(({ isAdded }) => isAdded)) {
    // Going back towards the size that the file has needs no question.
    document.checkResize = undefined;
    document.splice(cell.start, lengthOf(cell), Rope.EMPTY);
    return view.moveTo(cell.start);
  }
  return andThen(restore(document, restored), () => {
    view.moveTo(caret);
    view.digit = digit;
  });
}
