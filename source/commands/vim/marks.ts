import { HexinkError } from '../../engine/base/errors.js';
import { contains, type Range } from '../../engine/base/range.js';
import { quoted } from '../../engine/base/text/format.js';
import type { View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import type { Motion, MotionRequest } from './motion.js';
import { firstNonBlank, onByte, rowAt } from './rows.js';
import { marksOf } from './state.js';

const isLetter = (name: string): boolean => /^[a-z]$/i.test(name);

export function setMark({ view }: Context, name: string): void {
  if (name === "'" || name === '`') return view.jumps.record(view.caret);
  if (!isLetter(name)) throw new HexinkError(`a mark is named by a letter, which ${quoted(name)} is not`);
  marksOf(view.document).marks.set(name, { offset: view.caret, columns: BigInt(view.columns) });
}

/** Marks go with the rows that they are in. */
export function dropMarksIn({ document }: View, rows: Range): void {
  const { marks } = marksOf(document);
  for (const [name, { offset, columns }] of marks) {
    if (contains(rows, offset) || contains(rows, offset - (offset % columns))) marks.delete(name);
  }
}

async function lastPlace({ editor, view }: Context): Promise<bigint> {
  const { caret, anchor } = view;
  await editor.execute(editor.commands.parse('last-place')!);
  const place = view.caret;
  view.anchor = anchor;
  view.setCaret(caret);
  return place;
}

async function offsetOfMark({ context, argument: name = '' }: MotionRequest): Promise<bigint> {
  const { view, document } = context;
  if (name === "'" || name === '`') return onByte(view, view.jumps.last ?? document.bounds.start);
  if (name === '"') return lastPlace(context);
  const mark = marksOf(document).marks.get(name);
  if (!mark) throw new HexinkError(`mark ${quoted(name)} is not set`);
  return onByte(view, mark.offset);
}

export const MARK_MOTIONS = {
  mark: async (request) => ({ offset: await offsetOfMark(request), reach: 'exclusive', isJump: true }),
  async 'mark-row'(request) {
    const { view } = request.context;
    const row = rowAt(view, await offsetOfMark(request));
    return { offset: await firstNonBlank(request.context, row), reach: 'rows', isJump: true };
  },
} satisfies Record<string, Motion>;
