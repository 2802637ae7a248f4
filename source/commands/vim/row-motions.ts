// Motions along a row, and from row to row.
import { max, min, type Range } from '../../engine/base/range.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import type { View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import { charactersAway } from './characters.js';
import type { Motion, MotionRequest, Target } from './motion.js';
import { BYTE } from './names.js';
import { firstNonBlank, onByte, rowAt, rowBelow } from './rows.js';
import { aimOf, vimOf, type ByteSearch } from './state.js';

const exclusive = (offset: bigint): Target => ({ offset, reach: 'exclusive' });

const toRow = async (context: Context, row: Range, isJump: boolean = false): Promise<Target> => ({
  offset: await firstNonBlank(context, row),
  reach: 'rows',
  isJump,
});

/** Undefined if rows are asked for and there is none that way. */
function rowAway(view: View, rows: number): Range | undefined {
  const row = rowBelow(view, view.caret, rows);
  return rows !== 0 && row.start === rowAt(view, view.caret).start ? undefined : row;
}

function vertically({ context: { view } }: MotionRequest, rows: number): Target | undefined {
  const row = rowAway(view, rows);
  if (!row) return undefined;
  const { caret, column } = aimOf(view);
  const from = onByte(view, view.caret);
  const aim = (caret === view.caret ? column : undefined) ?? from - view.rowStart(from);
  const offset = aim === 'end' ? row.end - 1n : min(view.rowStart(row.start) + aim, row.end - 1n);
  return { offset: max(offset, row.start), reach: 'rows', aim };
}

const toRowAway = ({ context }: MotionRequest, rows: number): Promise<Target> | undefined => {
  const row = rowAway(context.view, rows);
  return row && toRow(context, row);
};

const toNumberedRow = (context: Context, number: number): Promise<Target> =>
  toRow(context, rowBelow(context.view, context.document.bounds.start, number - 1), true);

function toScreenRow({ context }: MotionRequest, pick: (rows: number) => number): Promise<Target> {
  const { view } = context;
  const { start, end } = view.visible;
  const rows = Math.max(1, Math.ceil(Number(end - view.rowStart(start)) / view.columns));
  return toRow(context, rowBelow(view, start, Math.max(0, Math.min(pick(rows), rows - 1))), true);
}

async function toByte(
  { context: { view, document, job }, count }: MotionRequest,
  { byte, isBackward, isTill }: ByteSearch,
  skipsNeighbour: boolean,
): Promise<Target | undefined> {
  const row = rowAt(view, view.caret);
  const bytes = await interactiveContent(document.content, job).bytes(row.start, row.end);
  const step = isBackward ? -1 : 1;
  let index = Number(view.caret - row.start) + (skipsNeighbour ? step : 0);
  for (let left = count; left > 0; left -= Number(bytes[index] === byte)) {
    index += step;
    if (index < 0 || index >= bytes.length) return undefined;
  }
  const offset = row.start + BigInt(isTill ? index - step : index);
  return { offset, reach: isBackward ? 'exclusive' : 'inclusive' };
}

const byteMotion =
  (isBackward: boolean, isTill: boolean): Motion =>
  (request) => {
    const { argument = '', context } = request;
    const search = { byte: parseInt(BYTE.parse(argument), 16), isBackward, isTill };
    const vim = vimOf(context.editor);
    if (!vim.isRepeating) vim.byteSearch = search;
    return toByte(request, search, false);
  };

const byteMotionAgain =
  (reverses: boolean): Motion =>
  (request) => {
    const last = vimOf(request.context.editor).byteSearch;
    if (!last) return undefined;
    const search = { ...last, isBackward: last.isBackward !== reverses };
    // Otherwise it would stay where it is, just short of the same byte.
    return toByte(request, search, last.isTill && request.count === 1);
  };

export const ROW_MOTIONS = {
  left: ({ context, count }) =>
    exclusive(max(charactersAway(context, -count), rowAt(context.view, context.view.caret).start)),
  right({ context, count, purpose }) {
    const { end } = rowAt(context.view, context.view.caret);
    const mayPass = purpose !== 'move' || end === context.document.bounds.end;
    return exclusive(min(charactersAway(context, count), mayPass ? end : end - 1n));
  },
  back: ({ context, count }) =>
    exclusive(max(charactersAway(context, -count), context.document.bounds.start)),
  forward: ({ context, count }) =>
    exclusive(min(charactersAway(context, count), context.document.bounds.end)),
  'row-start': ({ context: { view } }) => exclusive(rowAt(view, view.caret).start),
  'first-non-blank': async ({ context }) =>
    exclusive(await firstNonBlank(context, rowAt(context.view, context.view.caret))),
  'row-end'({ context: { view, document }, count }) {
    const row = rowAway(view, count - 1);
    const isLast = row?.end === document.bounds.end;
    return row && { offset: isLast ? row.end : row.end - 1n, reach: 'inclusive', aim: 'end' };
  },
  column({ context: { view }, count }) {
    const { start, end } = rowAt(view, view.caret);
    const last = view.anchor?.sticky && end === view.document.bounds.end ? end : end - 1n;
    return exclusive(max(start, min(view.rowStart(start) + BigInt(count - 1), last)));
  },
  up: (request) => vertically(request, -request.count),
  down: (request) => vertically(request, request.count),
  rows: (request) => toRowAway(request, request.count - 1),
  'next-row': (request) => toRowAway(request, request.count),
  'previous-row': (request) => toRowAway(request, -request.count),
  'first-row': ({ context, count }) => toNumberedRow(context, count),
  async 'last-row'({ context, given }) {
    const { view, document } = context;
    if (given !== undefined) return toNumberedRow(context, given);
    const target = await toRow(context, rowAt(view, document.bounds.end), true);
    return view.pane === 'hex' ? { ...target, offset: onByte(view, document.bounds.end) } : target;
  },
  byte: ({ context: { view, document }, count }) => ({
    ...exclusive(onByte(view, document.bounds.start + BigInt(count - 1))),
    isJump: true,
  }),
  'screen-top': (request) => toScreenRow(request, () => request.count - 1),
  'screen-middle': (request) => toScreenRow(request, (rows) => (rows - 1) >> 1),
  'screen-bottom': (request) => toScreenRow(request, (rows) => rows - request.count),
  to: byteMotion(false, false),
  'to-back': byteMotion(true, false),
  till: byteMotion(false, true),
  'till-back': byteMotion(true, true),
  'to-again': byteMotionAgain(false),
  'to-reversed': byteMotionAgain(true),
} satisfies Record<string, Motion>;
