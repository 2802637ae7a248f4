import { NegativeAnswer } from '../../engine/base/errors.js';
import { counted, formatBytes } from '../../engine/base/text/format.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import type { Rope } from '../../engine/document/rope.js';
import type { View } from '../../engine/document/view.js';
import { edgeOfRun } from '../../engine/overview/edge-of-run.js';
import { divide } from '../../engine/overview/overview.js';
import type { Context } from '../core/command.js';
import { awaitWhole } from '../storage/await-stream.js';

/** Like any movement, it grows a selection that is being marked. */
function moveOrJump(view: View, offset: bigint): void {
  if (!view.anchor?.sticky) return view.jumpTo(offset);
  view.centreIfHidden(offset);
  view.extendTo(offset, view.anchor.shape);
}

/** Goes to the nearest byte that differs from the caret's, or else to that end of the file. */
export async function skipRun(
  { editor, view, document, job }: Context,
  direction: 'forward' | 'backward',
): Promise<void> {
  const { caret } = view;
  const isForward = direction === 'forward';
  const content = (): Rope => interactiveContent(document.content, job);
  const edgeFrom = (offset: bigint): Promise<bigint> =>
    edgeOfRun(content(), document.bounds, offset, direction, job);
  if (caret === document.bounds[isForward ? 'end' : 'start']) {
    throw new NegativeAnswer(`the caret is at the ${isForward ? 'end' : 'start'}`);
  }
  const from = caret === document.bounds.end ? caret - 1n : caret;
  let edge = await edgeFrom(from);
  if (edge === document.bounds.end) {
    await awaitWhole(document, job);
    edge = await edgeFrom(edge - 1n);
  }
  const value = formatBytes(await content().bytes(from, from + 1n));
  moveOrJump(view, isForward || edge === document.bounds.start ? edge : edge - 1n);
  editor.notify(`Passed ${counted(isForward ? edge - from : from + 1n - edge, 'byte')} of 0x${value}`);
}

/** Goes to the start of the next or the previous row of the overview. */
export function stepOverview(view: View, rows: number, isForward: boolean): void {
  const { caret, document } = view;
  const starts = divide(document.bounds, rows).map(({ start }) => start);
  const target = isForward
    ? starts.find((start) => start > caret)
    : starts.findLast((start) => start < caret);
  moveOrJump(view, target ?? document.bounds[isForward ? 'end' : 'start']);
}
