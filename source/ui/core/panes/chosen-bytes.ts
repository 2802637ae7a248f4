// While a panel has the keys, the bytes of its chosen row are the view's selection. So they look selected, and
// every command takes them as such. A selection that the user made comes first, and only that outlasts the focus.
import { HexinkError } from '../../../engine/base/errors.js';
import type { Range } from '../../../engine/base/range.js';
import { selectionOf } from '../../../engine/document/selection.js';
import type { View } from '../../../engine/document/view.js';
import type { Feature } from '../feature.js';
import type { Key } from '../input/events.js';
import type { Ui } from '../ui.js';
import { covers, givenTo } from './state.js';

function give(view: View, range: Range | undefined): void {
  const given = range ? givenTo(view) : givenTo.existing(view);
  if (!given || (view.selection && view.selection !== given.selection)) return;
  if (!covers(view.selection, range)) view.selection = range && selectionOf(range);
  given.selection = view.selection;
}

function selectChosenBytes({ editor, focusedPanel }: Ui): void {
  for (const view of editor.views)
    give(view, view === editor.view ? focusedPanel?.chosenRange?.() : undefined);
}

const ACTS_ON_BYTES = /^(copy|cut|write-selection|bookmark-add|annotate|modify|fill|hash)/;

/** The command line of a key, if it acts on the selected bytes. */
export function lineOnBytes({ name }: Key, ui: Ui): string | undefined {
  const line = ui.keymap.resolve([], name, ui.modes);
  return typeof line === 'string' && ACTS_ON_BYTES.test(line) ? line : undefined;
}

/** For a panel to return from `handleKey`: the key may have come before any frame selected the row's bytes. */
export function passToKeymap(key: Key, ui: Ui): false {
  // The keys are about to leave the panel, and a paste may follow before the next frame.
  const leaves = key.name === 'esc' || key.name === 'tab';
  if (leaves) give(ui.editor.view, undefined);
  else selectChosenBytes(ui);
  // With no selection some of these commands would take the whole file.
  if (!ui.editor.view.selection && lineOnBytes(key, ui)) throw new HexinkError('the chosen row has no bytes');
  return false;
}

export const chosenBytesFeature: Feature = {
  beforeFrame: selectChosenBytes,
  handleKey(_key, ui) {
    selectChosenBytes(ui);
    return false;
  },
};
