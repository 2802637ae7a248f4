import { HexinkError } from '../../engine/base/errors.js';
import { max, min } from '../../engine/base/range.js';
import { extentOf, selectionFrom, selectionOf, type Block } from '../../engine/document/selection.js';
import type { Anchor, View } from '../../engine/document/view.js';
import { cellFinder } from '../core/caret-cell.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import { scopeOf } from '../core/grammar/offset.js';
import { option, required, rest } from '../core/parameters.js';
import { bigintKind, OFFSET, RANGE } from '../core/value-kinds.js';
import { whenArrived } from '../storage/await-stream.js';
import { placesOf } from './state.js';

function selectToMark(view: View): void {
  const { mark: offset } = placesOf(view);
  if (offset === undefined) throw new HexinkError('no start is marked');
  placesOf(view).mark = view.anchor = undefined;
  const end = min(max(offset, view.caret) + 1n, view.document.bounds.end);
  view.selection = selectionOf({ start: min(offset, view.caret), end });
}

function markCommand(name: string, summary: string, marksStart: (view: View) => boolean): Command {
  return defineCommand({
    name,
    menu: 'Select',
    summary,
    immediate: true,
    run({ editor, view }) {
      if (!marksStart(view)) return selectToMark(view);
      placesOf(view).mark = view.caret;
      editor.notify('Start marked. Go to the last byte and mark the end');
    },
  });
}

function stickyCommand(name: string, summary: string, shape: Anchor['shape']): Command {
  return defineCommand({
    name,
    menu: 'Select',
    summary,
    immediate: true,
    run({ editor, view }) {
      if (view.anchor?.sticky && view.anchor.shape === shape) {
        view.anchor = undefined;
        return;
      }
      view.anchor = { offset: view.anchor?.offset ?? view.caret, shape, sticky: true };
      view.extendTo(view.caret, shape, cellFinder(view, editor.settings));
    },
  });
}

export const selectCommands: readonly Command[] = [
  dialogCommand('select-dialog', 'Select', 'Select a range or a rectangle by its numbers'),
  defineCommand({
    name: 'select',
    menu: 'Select',
    summary: 'Select one range or several, and put the caret at the start',
    immediate: true,
    parameters: { range: required(RANGE), more: rest(RANGE) },
    run: ({ view, document, job }, { range, more }) =>
      whenArrived(document, more.at(-1) ?? range, view.caret, job, () => {
        const ranges = [range, ...more].map((spec) => spec(scopeOf(view)));
        const selection = selectionFrom(ranges);
        if (selection) view.select(selection);
        else view.jumpTo(ranges[0]!.start);
      }),
  }),
  defineCommand({
    name: 'select-block',
    menu: 'Select',
    summary: 'Select a rectangle, and put the caret at its start',
    immediate: true,
    parameters: {
      offset: required(OFFSET),
      columns: required(bigintKind('COLUMNS', 1n)),
      rows: required(bigintKind('ROWS', 1n)),
      stride: option(bigintKind('N', 1n), 'Bytes from one row to the next, if not the width on screen'),
    },
    run({ view, document }, { offset, columns, rows, stride = BigInt(view.columns) }) {
      if (columns > stride) throw new HexinkError(`${columns} columns do not fit a row of ${stride} bytes`);
      const block: Block = { kind: 'block', start: offset(scopeOf(view)), columns, rows, stride };
      if (extentOf(block).end > document.bounds.end) throw new HexinkError('the rectangle passes the end');
      view.select(block);
    },
  }),
  defineCommand({
    name: 'select-all',
    menu: 'Select',
    summary: 'Select everything',
    immediate: true,
    run: ({ view, document }) => view.select(selectionOf(document.bounds)),
  }),
  defineCommand({
    name: 'select-none',
    menu: 'Select',
    summary: 'End the selection',
    immediate: true,
    run: ({ view }) => view.moveTo(view.caret),
  }),
  stickyCommand('select-mode', 'Start or stop selecting with the movement keys', 'span'),
  stickyCommand('select-block-mode', 'Start or stop selecting a rectangle with the movement keys', 'block'),
  markCommand(
    'mark',
    'Mark the start; the second time, select up to here',
    (view) => placesOf(view).mark === undefined,
  ),
  markCommand('mark-start', 'Mark the first byte of a selection', () => true),
  markCommand('mark-end', 'Select from the marked start up to here', () => false),
];
