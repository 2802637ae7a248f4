import { HexinkError } from '../../engine/base/errors.js';
import { clamp, max, min } from '../../engine/base/range.js';
import type { View } from '../../engine/document/view.js';
import { cellFinder, cellFormatOf } from '../core/caret-cell.js';
import { defineCommand, dialogCommand, type Command, type Context } from '../core/command.js';
import { offsetOfAddress, parseDestination, scopeOf, type OffsetSpec } from '../core/grammar/offset.js';
import { option, optional, required, toggle, type ValueKind } from '../core/parameters.js';
import { pageSizeOf, type Settings } from '../core/settings.js';
import { bigintKind, choiceKind, integerKind } from '../core/value-kinds.js';
import { whenArrived } from '../storage/await-stream.js';
import { placesOf } from './state.js';

const DESTINATION: ValueKind<OffsetSpec> = { label: 'OFFSET', parse: (text) => parseDestination(text) };
const PLACE = option(choiceKind(['top', 'centre', 'bottom']), 'Where on screen the target stands');

function requirePageSize({ editor, document }: Context): bigint {
  const size = pageSizeOf(document, editor.settings);
  if (size === 0n) throw new HexinkError('there are no pages; set a size, as in: set page-size 512');
  return size;
}

function scrollDistance(view: View, { scrollStep }: Settings): bigint {
  const rows =
    typeof scrollStep === 'number' ? scrollStep : Math.round((view.rows * parseInt(scrollStep)) / 100);
  return BigInt(Math.max(1, rows) * view.columns);
}

function goTo(view: View, offset: bigint, place?: 'top' | 'centre' | 'bottom'): void {
  if (offset !== view.caret) placesOf(view).lastJump = offset - view.caret;
  view.jumpTo(offset);
  view.isAimed = true;
  if (place) view.place(offset, place);
}

/**
 * A movement that can also drag the selection along. `target` may lie outside the bounds. Among whole cells it
 * ends at the start of one.
 */
function movement(name: string, summary: string, target: (context: Context) => bigint): Command {
  return defineCommand({
    name,
    menu: 'Go',
    summary,
    immediate: true,
    parameters: {
      select: toggle('Extend the selection'),
      block: toggle('Extend the selection as a rectangle'),
    },
    run(context, { select, block }) {
      const { editor, view, document } = context;
      const cellAt = cellFinder(view, editor.settings);
      const wanted = target(context);
      const offset = cellAt
        ? cellAt(clamp(wanted, document.bounds.start, document.bounds.end)).start
        : wanted;
      const shape = block ? 'block' : view.anchor?.sticky ? view.anchor.shape : select ? 'span' : undefined;
      if (shape) view.extendTo(offset, shape, cellAt);
      else view.moveTo(offset);
      view.isAimed = name === 'right';
    },
  });
}

/** Up or down by whole rows, stopping in the first or last row without leaving the column. */
function vertically(view: View, distance: bigint): bigint {
  const { start, end } = view.document.bounds;
  const columns = BigInt(view.columns);
  const room = distance < 0n ? view.caret - start : view.rowStart(end) + columns - 1n - view.caret;
  const steps = (room / columns) * columns;
  return view.caret + (distance < 0n ? max(distance, -steps) : min(distance, steps));
}

function screenMovement(name: string, summary: string, sign: bigint): Command {
  return movement(name, summary, ({ editor, view }) => {
    const distance = sign * scrollDistance(view, editor.settings);
    view.scrollTo(view.top + distance);
    return vertically(view, distance);
  });
}

function pageStart(context: Context): bigint {
  return context.view.caret - (context.view.caret % requirePageSize(context));
}

/** The last byte before `end`, unless the caret already rests beyond the data. */
function lastBefore(view: View, end: bigint): bigint {
  return max(view.caret, min(end, view.document.bounds.end) - 1n);
}

/** From within a byte or a word, that is its start. A number has no inside. */
function leftOfCaret({ editor: { settings }, view }: Context): bigint {
  if (view.onLowDigit) return view.caret;
  const cell = cellFormatOf(settings).digitsAByte ? undefined : cellFinder(view, settings)?.(view.caret);
  return (cell?.start ?? view.caret) - 1n;
}

function repeatCommand(name: string, summary: string, sign: bigint): Command {
  return defineCommand({
    name,
    menu: 'Go',
    summary,
    immediate: true,
    requires: [({ view }) => (placesOf(view).lastJump ? undefined : 'there is no jump to repeat')],
    run({ view, document }) {
      const distance = placesOf(view).lastJump!;
      const address = document.addresses.toAddress(view.caret) + sign * max(distance, -distance);
      view.jumpTo(offsetOfAddress(address, scopeOf(view)));
    },
  });
}

function jumpListCommand(name: string, summary: string, direction: 'back' | 'forward'): Command {
  return defineCommand({
    name,
    menu: 'Go',
    summary,
    immediate: true,
    requires: [
      ({ view }) => (view.jumps.has(direction) ? undefined : `there is no place to go ${direction} to`),
    ],
    run({ view }) {
      const offset = view.jumps.go(direction, view.caret);
      view.centreIfHidden(offset);
      view.moveTo(offset);
    },
  });
}

export const movementCommands: readonly Command[] = [
  dialogCommand('goto-dialog', 'Go', 'Go to an offset or a page'),
  defineCommand({
    name: 'goto',
    menu: 'Go',
    summary: 'Move the caret; a leading + or - counts from it',
    immediate: true,
    parameters: { offset: required(DESTINATION), place: PLACE },
    run: ({ view, document, job }, { offset, place }) =>
      whenArrived(document, offset, view.caret, job, () => goTo(view, offset(scopeOf(view)), place)),
  }),
  defineCommand({
    name: 'goto-page',
    menu: 'Go',
    summary: 'Move to the start of a page; the first is 0',
    immediate: true,
    parameters: { page: required(bigintKind('N')), place: PLACE },
    run(context, { page, place }) {
      const address = context.document.addresses.toAddress(page * requirePageSize(context));
      goTo(context.view, offsetOfAddress(address, scopeOf(context.view)), place);
    },
  }),
  repeatCommand('repeat-forward', 'Go forward by the distance of the last goto', 1n),
  repeatCommand('repeat-backward', 'Go back by the distance of the last goto', -1n),
  jumpListCommand('jump-back', 'Return to the place before the last jump', 'back'),
  jumpListCommand('jump-forward', 'Undo a jump-back', 'forward'),
  movement('left', 'One byte or cell back', leftOfCaret),
  movement(
    'right',
    'One byte or cell on',
    ({ editor, view }) => cellFinder(view, editor.settings)?.(view.caret).end ?? view.caret + 1n,
  ),
  movement('up', 'One row up', ({ view }) => vertically(view, -BigInt(view.columns))),
  movement('down', 'One row down', ({ view }) => vertically(view, BigInt(view.columns))),
  screenMovement('screen-up', 'One screen up', -1n),
  screenMovement('screen-down', 'One screen down', 1n),
  movement('row-start', 'To the first byte of the row', ({ view }) => view.rowStart(view.caret)),
  movement('row-end', 'To the last byte of the row', ({ view }) =>
    lastBefore(view, view.rowStart(view.caret) + BigInt(view.columns)),
  ),
  movement('page-start', 'To the first byte of the page', pageStart),
  movement('page-end', 'To the last byte of the page', (context) =>
    lastBefore(context.view, pageStart(context) + requirePageSize(context)),
  ),
  movement('file-start', 'To the first byte', ({ document }) => document.bounds.start),
  movement('file-end', 'To the last byte', ({ document }) => document.bounds.end - 1n),
  defineCommand({
    name: 'scroll',
    menu: 'Go',
    summary: 'Scroll by some rows and leave the caret where it is',
    immediate: true,
    parameters: { rows: required(integerKind('ROWS', -1e9, 1e9)) },
    run: ({ view }, { rows }) => view.scrollTo(view.top + BigInt(rows * view.columns)),
  }),
  defineCommand({
    name: 'pane',
    menu: 'Go',
    summary: 'Switch between the hex pane and the text pane',
    parameters: { pane: optional(choiceKind(['hex', 'text'])) },
    immediate: true,
    run({ editor, view }, { pane = view.pane === 'hex' ? 'text' : 'hex' }) {
      if (!editor.settings[`${pane}Pane`]) {
        const way = editor.frontend.keyFor?.(`${pane}-pane`) ?? `${pane}-pane on`;
        throw new HexinkError(`the ${pane} pane is hidden; ${way} shows it`);
      }
      const { isAimed } = view;
      view.pane = pane;
      view.placeCaret(view.caret);
      view.isAimed = isAimed;
    },
  }),
  defineCommand({
    name: 'where',
    menu: 'Go',
    summary: "Print the caret's offset",
    immediate: true,
    run: ({ editor, view }) => editor.answerOffset(view.caret),
  }),
];
