import { HexinkError } from '../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { quoted } from '../../engine/base/text/format.js';
import { Rope } from '../../engine/document/rope.js';
import type { View } from '../../engine/document/view.js';
import type { Settings } from '../core/settings.js';

/** A run of typing is one undo step, until the caret is moved by other means. */
function put(view: View, bytes: Uint8Array, inserting: boolean, staysOnByte: boolean): void {
  const { document, caret } = view;
  const run = view.typingRun ?? {};
  if (inserting) document.splice(caret, 0n, Rope.of(bytes), run);
  else document.overwrite(caret, Rope.of(bytes), run);
  view.moveTo(staysOnByte ? caret : caret + BigInt(bytes.length));
  view.onLowDigit = staysOnByte;
  view.typingRun = run;
}

function typeDigit(view: View, digit: number): MaybePromise<void> {
  const { document, caret, onLowDigit } = view;
  const isNewByte = !onLowDigit && (view.insertMode || caret === document.size);
  const old = new Uint8Array(1);
  // The other half of the byte stays, so it has to be known first.
  const known = isNewByte || document.content.peekInto(caret, old);
  return andThen(known ? undefined : document.content.read(caret, old), () => {
    const byte = onLowDigit ? (old[0]! & 0xf0) | digit : (digit << 4) | (old[0]! & 0x0f);
    view.caret = caret;
    put(view, Uint8Array.of(byte), isNewByte, !onLowDigit);
  });
}

export function typeText(view: View, text: string, settings: Settings): MaybePromise<void> {
  if (view.pane === 'text')
    return put(view, codePage(settings.codepage).encode(text), view.insertMode, false);
  if (!/^[\da-f]+$/i.test(text))
    throw new HexinkError(`${quoted(text)} is not hex; Tab goes to the text pane`);
  let typed: MaybePromise<void> = undefined;
  for (const digit of text) typed = andThen(typed, () => typeDigit(view, parseInt(digit, 16)));
  return typed;
}
