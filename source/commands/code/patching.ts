import { HexinkError } from '../../engine/base/errors.js';
import { rangeAt, type Range } from '../../engine/base/range.js';
import { counted, formatOffset, formatSize } from '../../engine/base/text/format.js';
import { assembledPatch, noOpPatch, wholeInstructions, type Patch } from '../../engine/code/patch.js';
import type { Program } from '../../engine/code/program.js';
import { Rope } from '../../engine/document/rope.js';
import { mergeRanges, selectionSize, spansOf } from '../../engine/document/selection.js';
import type { Context } from '../core/command.js';
import { awaitWhole } from '../storage/await-stream.js';
import { programOf } from './program-of.js';

const SELECTION_LIMIT = 256n * 1024n;

/** The instruction at the caret, or the selected ones. */
export async function chosenCode({ editor, view, document, job }: Context): Promise<[Program, Range[]]> {
  await awaitWhole(document, job);
  const { selection, caret } = view;
  if (selection && selectionSize(selection) > SELECTION_LIMIT)
    throw new HexinkError(`the selection passes the limit of ${formatSize(SELECTION_LIMIT)} of code`);
  const program = await programOf(editor, document, job);
  const ranges: Range[] = [];
  for (const span of selection ? spansOf(selection) : [rangeAt(caret, 1)])
    ranges.push(await wholeInstructions({ program, content: document.content, job }, span));
  return [program, mergeRanges(ranges)];
}

/** As one undo step. */
function write({ document }: Context, patches: readonly Patch[]): void {
  const { start, end } = document.bounds;
  if (patches.some(({ offset, bytes }) => offset < start || offset + BigInt(bytes.length) > end))
    throw new HexinkError('the instructions reach outside the range that is open');
  const group = patches.length > 1 ? {} : undefined;
  for (const { offset, bytes } of patches) document.overwrite(offset, Rope.of(bytes), group);
}

export async function writeNoOps(context: Context): Promise<void> {
  const { editor, document, job } = context;
  const [program, ranges] = await chosenCode(context);
  const patches: Patch[] = [];
  for (const range of ranges)
    patches.push(await noOpPatch({ program, content: document.content, job }, range));
  write(context, patches);
  const count = patches.reduce((sum, { replaced }) => sum + replaced, 0);
  editor.notify(
    `Replaced ${counted(count, 'instruction')} at ${formatOffset(patches[0]!.address)} with no-ops`,
  );
}

export async function writeAssembled(context: Context, text: string): Promise<void> {
  const { editor, view, document, job } = context;
  const [program, [range, ...others]] = await chosenCode(context);
  if (others.length > 0) throw new HexinkError('the selection must be in one piece');
  const code = { program, content: document.content, job };
  const patch = await assembledPatch(code, range!, text, view.selection !== undefined);
  write(context, [patch]);
  const filled = patch.filled > 0 ? `; no-ops fill the last ${counted(patch.filled, 'byte')}` : '';
  editor.notify(
    `Replaced ${counted(patch.replaced, 'instruction')} at ${formatOffset(patch.address)}${filled}`,
  );
}
