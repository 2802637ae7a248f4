// Typing a number into a cell. It stays out of the document until it is whole.
import { cellFormatOf } from '../../commands/core/caret-cell.js';
import {
  cellToType,
  checkSelectionIsOnCells,
  describeType,
  encodeCell,
  typeOfCell,
} from '../../commands/document/typed-numbers.js';
import { HexinkError } from '../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Entry, View } from '../../engine/document/view.js';
import { ESCAPE, type Key } from '../core/input/events.js';
import { writeEntry } from '../core/panes/cell-entry.js';
import type { Ui } from '../core/ui.js';

/** More than the digits of the largest group. */
const LONGEST = 200;

function takesNumbers(view: View, { editor }: Ui): boolean {
  return view === editor.view && view.pane === 'hex' && !cellFormatOf(editor.settings).digitsAByte;
}

function setEntry(text: string, ui: Ui): true {
  const { view, settings } = ui.editor;
  view.document.checkWritable();
  checkSelectionIsOnCells(view, settings);
  const type = typeOfCell(cellToType(view, view.caret, settings), settings);
  let fits = true;
  try {
    encodeCell(text, type, settings);
  } catch (error) {
    if (!(error instanceof HexinkError)) throw error;
    fits = false;
  }
  view.selection = view.anchor = undefined;
  view.entry = text === '' ? undefined : { offset: view.caret, text, fits };
  view.revealCaret();
  const advice = ui.modes.includes('edit') ? 'Enter or Esc writes' : 'Enter writes, Esc abandons';
  if (view.entry) ui.notify(`${describeType(type, settings)}: ${text}   ${advice}`);
  return true;
}

function continueEntry({ text, offset, fits }: Entry, key: Key, ui: Ui): MaybePromise<boolean> {
  const { view } = ui.editor;
  const isEscape = key.name === 'esc' || key.name === 'ctrl+c';
  // Among modes Esc is how typing ends, so it keeps what was typed, and goes on to the keymap.
  const endsTyping = ui.modes.includes('edit') && (isEscape || key.afterEscape !== undefined);
  if (endsTyping && fits) return andThen(writeEntry(ui), () => false);
  if (isEscape || endsTyping) {
    view.entry = undefined;
    ui.notify(`${text} was not written`, endsTyping ? 'warning' : 'info');
    return !endsTyping;
  }
  if (key.name === 'backspace') return setEntry(text.slice(0, -1), ui);
  if (key.text && key.name !== 'space') return setEntry((text + key.text).slice(0, LONGEST), ui);
  // Esc and the next key may come as one chord, and then the number must not be written.
  if (key.afterEscape) return continueEntry(view.entry!, ESCAPE, ui);
  return andThen(writeEntry(ui), () => {
    if (key.name === 'enter' || key.name === 'space') return true;
    view.moveTo(offset);
    return false;
  });
}

/** Drops a number whose cell was left by other means than a key or a click on the bytes. */
export function dropLeftEntries(ui: Ui): void {
  const hasKeys = !ui.dialog && ui.editor.focus === undefined;
  for (const view of ui.editor.views) {
    const { entry } = view;
    if (!entry || (entry.offset === view.caret && takesNumbers(view, ui) && hasKeys)) continue;
    view.entry = undefined;
    ui.notify(`${entry.text} was not written`, 'warning');
  }
}

/** A minus begins a number in an unsigned cell too, so that `-5` is refused and does not become 5. */
export function typeNumber(key: Key, ui: Ui): MaybePromise<boolean> {
  const { view, settings } = ui.editor;
  dropLeftEntries(ui);
  if (view.entry) return continueEntry(view.entry, key, ui);
  if (!key.text || !takesNumbers(view, ui) || ui.modes.includes('normal')) return false;
  return (settings.cells === 'float' ? /^[\d.+-]$/ : /^[\d+-]$/).test(key.text) && setEntry(key.text, ui);
}
