import { HexinkError } from '../../engine/base/errors.js';
import { andThen } from '../../engine/base/maybe-promise.js';
import { lengthOf } from '../../engine/base/range.js';
import { ZEROS } from '../../engine/document/pieces/repeat.js';
import { removeSelection } from '../../engine/document/remove-selection.js';
import { Rope } from '../../engine/document/rope.js';
import { extentOf } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { cellFinder } from '../core/caret-cell.js';
import { defineCommand, resizable, writable, type Command, type Context } from '../core/command.js';
import { parseExpression, type Expression } from '../core/grammar/expression.js';
import { optional, required, type ValueKind } from '../core/parameters.js';
import { choiceKind, DATA, textKind } from '../core/value-kinds.js';
import { stepOnOtherSide, viewToStep } from '../diff/history-side.js';
import { withLostBytesWarning } from '../storage/lost-bytes-warning.js';
import { restoreBack } from './restore-back.js';
import { typeText } from './typing.js';

const SIZE: ValueKind<Expression> = {
  label: 'SIZE',
  parse: (text) => parseExpression(text),
};

/** Writes or inserts at the caret, which moves past the data. */
export function putAtCaret(view: View, data: Rope, inserting: boolean): void {
  const { document, caret } = view;
  if (inserting) document.splice(caret, 0n, data);
  else document.overwrite(caret, data);
  view.moveTo(caret + data.size);
}

/** Removes the selection, else the byte at `offset`. */
export function removeAt(view: View, offset: bigint): void {
  const { document, selection } = view;
  const { start, end } = document.bounds;
  if (selection) removeSelection(document, selection);
  else if (offset >= start && offset < end) document.splice(offset, 1n, Rope.EMPTY);
  else
    throw new HexinkError(`there is no byte to delete ${offset < start ? 'before the start' : 'at the end'}`);
  view.moveTo(selection ? extentOf(selection).start : offset);
}

/** Removes the selection, else the cell at `offset`. */
function removeCell({ editor, view, document }: Context, offset: bigint): void {
  const { start, end } = document.bounds;
  const isInside = offset >= start && offset < end;
  const cell = isInside && !view.selection ? cellFinder(view, editor.settings)?.(offset) : undefined;
  if (!cell) return removeAt(view, offset);
  document.splice(cell.start, lengthOf(cell), Rope.EMPTY);
  view.moveTo(cell.start);
}

/** In overwrite mode it acts only by hand, which asks before the size changes. A script gets a warning. */
function eraseCommand(name: string, summary: string, distance: bigint): Command {
  const restores = distance < 0n;
  return defineCommand({
    name,
    menu: 'Edit',
    summary,
    requires: restores ? [writable] : [writable, resizable],
    run(context) {
      const { editor, view, document } = context;
      if (view.insertMode) return removeCell(context, view.onLowDigit ? view.caret : view.caret + distance);
      if (context.isByHand) {
        if (restores && !view.selection) return restoreBack(view, editor.settings);
        return removeCell(context, view.caret);
      }
      if (document.fixedSizeReason) throw new HexinkError(document.fixedSizeReason);
      editor.notify(
        'Overwrite mode keeps the size. To remove bytes press Insert first, or use :delete',
        'warning',
      );
    },
  });
}

function whyNoStep({ document }: View, way: 'undo' | 'redo'): string | undefined {
  return document.readOnlyReason ?? (document.history.turnOf(way) > 0 ? undefined : `nothing to ${way}`);
}

function historyCommand(name: 'undo' | 'redo', summary: string): Command {
  return defineCommand({
    name,
    menu: 'Edit',
    summary,
    requires: [
      (editor) =>
        whyNoStep(editor.view, name) && whyNoStep(viewToStep({ editor, isByHand: true }, name), name),
    ],
    run(context) {
      const { editor, view } = context;
      const stepping = viewToStep(context, name);
      const { document, caret } = stepping;
      const reason = whyNoStep(stepping, name);
      if (reason) throw new HexinkError(reason);
      const step = (): bigint =>
        withLostBytesWarning({ ...context, document }, () => document[name]()) ?? caret;
      const offset = document === view.document ? step() : stepOnOtherSide(editor, name, step);
      view.centreIfHidden(offset);
      view.moveTo(offset);
    },
  });
}

export const editCommands: readonly Command[] = [
  historyCommand('undo', 'Take back the last edit'),
  historyCommand('redo', 'Make the undone edit again'),
  defineCommand({
    name: 'write',
    menu: 'Edit',
    summary: 'Overwrite at the caret, growing the file at its end',
    parameters: { data: required(DATA) },
    requires: [writable],
    run: ({ view, job }, { data }) => andThen(data.rope(job), (rope) => putAtCaret(view, rope, false)),
  }),
  defineCommand({
    name: 'insert',
    menu: 'Edit',
    summary: 'Insert at the caret',
    resizes: true,
    parameters: { data: required(DATA) },
    requires: [writable, resizable],
    run: ({ view, job }, { data }) => andThen(data.rope(job), (rope) => putAtCaret(view, rope, true)),
  }),
  defineCommand({
    name: 'delete',
    menu: 'Edit',
    summary: 'Remove the selection, else the byte at the caret',
    resizes: true,
    requires: [writable, resizable],
    run: ({ view }) => removeAt(view, view.caret),
  }),
  eraseCommand('erase', 'Remove the selection or the byte at the caret; overwrite mode asks first', 0n),
  eraseCommand('erase-back', 'Step back and restore that byte; in insert mode, remove it', -1n),
  defineCommand({
    name: 'resize',
    menu: 'Edit',
    summary: 'Cut the file off, or pad it with zeros',
    resizes: true,
    parameters: { size: required(SIZE) },
    requires: [writable, resizable],
    run({ view, document }, { size }) {
      const wanted = size({ end: document.size, caret: view.caret });
      if (wanted < 0n) throw new HexinkError(`the size cannot be ${wanted}`);
      if (wanted < document.size) document.splice(wanted, document.size - wanted, Rope.EMPTY);
      else document.splice(document.size, 0n, Rope.over(ZEROS, 0n, wanted - document.size));
      view.revealCaret();
    },
  }),
  defineCommand({
    name: 'type',
    menu: 'Edit',
    summary: 'Type as the keyboard does: digits or numbers in the hex pane, characters in the text pane',
    parameters: { text: required(textKind('TEXT')) },
    requires: [writable],
    run: (context, { text }) => typeText(context, text),
  }),
  defineCommand({
    name: 'insert-mode',
    menu: 'Edit',
    summary: 'Switch between inserting and overwriting',
    parameters: { state: optional(choiceKind(['on', 'off'])) },
    run({ view, document }, { state }) {
      const wanted = state ? state === 'on' : !view.insertMode;
      if (wanted && document.fixedSizeReason) throw new HexinkError(document.fixedSizeReason);
      view.insertMode = wanted;
    },
  }),
  defineCommand({
    name: 'read-only',
    menu: 'Edit',
    summary: 'Forbid edits, or allow them again',
    parameters: { state: optional(choiceKind(['on', 'off'])) },
    run({ document }, { state }) {
      const wanted = state ? state === 'on' : document.readOnlyReason === undefined;
      if (!wanted && document.store.readOnlyReason) throw new HexinkError(document.store.readOnlyReason);
      document.readOnly = wanted;
    },
  }),
];
