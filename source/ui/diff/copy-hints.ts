// Which way each copy key goes, by the names of the files.
import { indexAtCaret, type DiffView } from '../../commands/diff/state.js';
import { keysToSave } from '../../commands/storage/still-unsaved.js';
import { otherSide, type Side } from '../../engine/diff/difference.js';
import type { Line } from '../core/cells/line.js';
import type { CommandHint } from '../core/feature.js';
import { shortName } from '../core/panes/tab-bar.js';
import type { Ui } from '../core/ui.js';

const LONGEST_NAME = 20;

/** Long names lose their middles. Where that leaves them alike, the sides go by their letters. */
function nameOf({ views }: DiffView, side: Side): string {
  const documents = [views.a.document, views.b.document];
  const [a, b] = documents.map((document) => {
    const name = [...shortName(document, documents)];
    return (name.length > LONGEST_NAME ? [...name.slice(0, 8), '…', ...name.slice(-11)] : name).join('');
  });
  return a === b ? `side ${side.toUpperCase()}` : { a, b }[side]!;
}

/** The command that makes this side like the other, if it has something to copy and may. */
function lineToChange(diffView: DiffView, side: Side): string | undefined {
  if (indexAtCaret(diffView) === undefined || diffView.views[side].document.readOnlyReason) return undefined;
  return side === diffView.activeSide ? 'diff-fetch' : 'diff-take';
}

export function diffHints(diffView: DiffView): CommandHint[] {
  const { activeSide } = diffView;
  const copies = [otherSide(activeSide), activeSide].flatMap((side): CommandHint[] => {
    const line = lineToChange(diffView, side);
    return line ? [[line, `Copy to ${nameOf(diffView, side)}`]] : [];
  });
  return [['diff-next', 'Next'], ...copies, ['diff-dialog', 'List']];
}

/** For the title of a side, which has room where the hint line has none: how to save it, and how to change it. */
export function sideNotes(diffView: DiffView, side: Side, ui: Ui): Line[] {
  const { document } = diffView.views[side];
  const note = (key: string, meaning: string): Line => [{ text: key, style: 'key' }, ` ${meaning}`];
  const line = lineToChange(diffView, side);
  const [from, to] = [nameOf(diffView, otherSide(side)), nameOf(diffView, side)];
  const needsSaving = document.modified && side !== diffView.activeSide;
  return [
    ...(needsSaving ? [note(keysToSave(ui.editor, [document]), 'saves it')] : []),
    ...(line
      ? [note(ui.keyFor(line), `copies ${from} → ${to}`), note(ui.keyFor(line), 'copies to here')]
      : []),
  ];
}
