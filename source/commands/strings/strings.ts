import { NegativeAnswer } from '../../engine/base/errors.js';
import { lengthOf } from '../../engine/base/range.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { spansOf } from '../../engine/document/selection.js';
import { findRuns, type Run, type RunQuery } from '../../engine/strings/runs.js';
import type { Context } from '../core/command.js';
import { awaitWhole } from '../storage/await-stream.js';

const LONGEST_ANSWER = 64 * 1024;

/** Answers with each run in the selection, or else in everything. */
export async function answerStrings(
  { editor, view, document, job }: Context,
  query: Omit<RunQuery, 'longest'>,
): Promise<void> {
  if (!view.selection) await awaitWhole(document, job);
  let count = 0;
  const take = ({ range, text }: Run): boolean => {
    const offset = document.addresses.toAddress(range.start);
    editor.answer(`${formatOffset(offset)} ${text}`, { offset, size: lengthOf(range), text });
    count++;
    return true;
  };
  for (const range of view.selection ? spansOf(view.selection) : [document.bounds]) {
    await findRuns(document.content, range, { ...query, longest: LONGEST_ANSWER }, take, job);
  }
  if (count === 0) throw new NegativeAnswer('no text was found');
}
