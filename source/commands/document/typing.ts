import { HexinkError } from '../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { lengthOf } from '../../engine/base/range.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { quoted } from '../../engine/base/text/format.js';
import { Rope } from '../../engine/document/rope.js';
import type { View } from '../../engine/document/view.js';
import { cellAt, cellFormatOf, digitAtCursor, keepToShownPane } from '../core/caret-cell.js';
import type { Settings } from '../core/settings.js';
import { cellToType, checkSelectionIsOnCells, encodeCells } from './typed-numbers.js';

/** Where typing goes on: the caret, and how many digits of its cell are typed. */
type Cursor = readonly [caret: bigint, digit: number];

/** A run of typing is one undo step, until the caret is moved by other means. */
function put(view: View, offset: bigint, bytes: Uint8Array, inserting: boolean, next?: Cursor): void {
  const { document } = view;
  const run = view.typingRun ?? {};
  if (inserting) document.splice(offset, 0n, Rope.of(bytes), run);
  else document.overwrite(offset, Rope.of(bytes), run);
  const [caret, digit] = next ?? [offset + BigInt(bytes.length), 0];
  view.moveTo(caret);
  view.digit = digit;
  view.typingRun = run;
}

function typeDigit(view: View, value: number, settings: Settings): MaybePromise<void> {
  const { document, caret, digit: typed } = view;
  const bits = 8 / cellFormatOf(settings).digitsAByte;
  if (typed === 0 && (view.insertMode || caret === document.size)) {
    const cell = cellToType(view, caret, settings);
    const bytes = new Uint8Array(Number(lengthOf(cell))).fill(value << (8 - bits), -1);
    return put(view, cell.start, bytes, true, [cell.start, 1]);
  }
  const { offset, digit } = digitAtCursor(view, settings);
  const cell = cellAt(view, caret, settings);
  const shift = 8 - bits * (digit + 1);
  const next: Cursor = shift === 0 && offset === cell.start ? [cell.end, 0] : [caret, typed + 1];
  const old = new Uint8Array(1);
  // The other digits of the byte stay, so it has to be known first.
  const known = document.content.peekInto(offset, old);
  return andThen(known ? undefined : document.content.read(offset, old), () => {
    const kept = old[0]! & ~(((1 << bits) - 1) << shift);
    put(view, offset, Uint8Array.of(kept | (value << shift)), false, next);
  });
}

export function typeText(view: View, text: string, settings: Settings): MaybePromise<void> {
  keepToShownPane(view, settings);
  if (view.pane === 'text')
    return put(view, view.caret, codePage(settings.codepage).encode(text), view.insertMode);
  const { kind, digitsAByte } = cellFormatOf(settings);
  checkSelectionIsOnCells(view, settings);
  if (!digitsAByte) {
    const { start, bytes } = encodeCells(view, text, settings);
    return put(view, start, bytes, view.insertMode);
  }
  if (!(kind === 'hex' ? /^[\da-f]+$/i : /^[01]+$/).test(text))
    throw new HexinkError(
      `${quoted(text)} is not ${kind}${settings.textPane ? '; Tab goes to the text pane' : ''}`,
    );
  let typed: MaybePromise<void> = undefined;
  for (const digit of text) typed = andThen(typed, () => typeDigit(view, parseInt(digit, 16), settings));
  return typed;
}
