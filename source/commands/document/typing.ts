import { HexinkError } from '../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { lengthOf } from '../../engine/base/range.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { quoted } from '../../engine/base/text/format.js';
import { ByteState } from '../../engine/document/chunk-cache.js';
import { Rope } from '../../engine/document/rope.js';
import type { View } from '../../engine/document/view.js';
import { cellAt, cellFormatOf, digitAtCursor, keepToShownPane } from '../core/caret-cell.js';
import type { Context } from '../core/command.js';
import { cellToType, checkSelectionIsOnCells, encodeCells } from './typed-numbers.js';

/** Where typing goes on: the caret, and how many digits of its cell are typed. */
type Cursor = readonly [caret: bigint, digit: number];

/** A run of typing is one undo step, until the caret is moved by other means. */
function put(view: View, offset: bigint, bytes: Rope, inserting: boolean, next?: Cursor): void {
  const { document } = view;
  const run = view.typingRun ?? {};
  if (inserting) document.splice(offset, 0n, bytes, run);
  else document.overwrite(offset, bytes, run);
  const [caret, digit] = next ?? [offset + bytes.size, 0];
  view.moveTo(caret);
  view.digit = digit;
  view.typingRun = run;
}

function typeDigit(
  { editor: { settings }, view, job, isByHand }: Context,
  value: number,
): MaybePromise<void> {
  const { document, caret, digit: typed } = view;
  const bits = 8 / cellFormatOf(settings).digitsAByte;
  if (typed === 0 && (view.insertMode || caret === document.size)) {
    const cell = cellToType(view, caret, settings);
    const bytes = new Uint8Array(Number(lengthOf(cell))).fill(value << (8 - bits), -1);
    return put(view, cell.start, Rope.of(bytes), true, [cell.start, 1]);
  }
  const { offset, digit } = digitAtCursor(view, settings);
  const cell = cellAt(view, caret, settings);
  const shift = 8 - bits * (digit + 1);
  const next: Cursor = shift === 0 && offset === cell.start ? [cell.end, 0] : [caret, typed + 1];
  const mask = ((1 << bits) - 1) << shift;
  // The other digits of the byte stay. A script waits for them, and a key does not.
  const { bytes: old, states } = document.content.peek(offset, 1);
  if (isByHand && states?.[0] === ByteState.pending) {
    return import('./partial-byte.js').then(({ withBits }) => {
      const byte = document.content.slice(offset, offset + 1n);
      put(view, offset, withBits(byte, { mask, value: value << shift }), false, next);
    });
  }
  return andThen(states && job.wait(document.content.read(offset, old)), () =>
    put(view, offset, Rope.of(Uint8Array.of((old[0]! & ~mask) | (value << shift))), false, next),
  );
}

export function typeText(context: Context, text: string): MaybePromise<void> {
  const { view, editor } = context;
  const { settings } = editor;
  keepToShownPane(view, settings);
  if (view.pane === 'text')
    return put(view, view.caret, Rope.of(codePage(settings.codepage).encode(text)), view.insertMode);
  const { kind, digitsAByte } = cellFormatOf(settings);
  checkSelectionIsOnCells(view, settings);
  if (!digitsAByte) {
    const { start, bytes } = encodeCells(view, text, settings);
    return put(view, start, Rope.of(bytes), view.insertMode);
  }
  if (!(kind === 'hex' ? /^[\da-f]+$/i : /^[01]+$/).test(text))
    throw new HexinkError(
      `${quoted(text)} is not ${kind}${settings.textPane ? '; Tab goes to the text pane' : ''}`,
    );
  let typed: MaybePromise<void> = undefined;
  for (const digit of text) typed = andThen(typed, () => typeDigit(context, parseInt(digit, 16)));
  return typed;
}
