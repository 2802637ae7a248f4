import { countBefore } from '../../engine/base/binary-search.js';
import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/text/format.js';
import type { Entry } from '../../engine/diff/alignment.js';
import { endOn, lengthOn, otherSide, startOn, type Difference } from '../../engine/diff/difference.js';
import { fetchPreview, formatListed } from '../../engine/diff/listing.js';
import type { Document } from '../../engine/document/document.js';
import type { Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { awaitWhole } from '../storage/await-stream.js';
import { openDocument } from '../storage/open-document.js';
import { keysToSave } from '../storage/still-unsaved.js';
import { LiveComparison } from './live-comparison.js';
import { diffViewOf, indexAtCaret, type DiffView } from './state.js';

export interface DiffViewArguments {
  readonly path: string | undefined;
  readonly tab: number | undefined;
  readonly byOffset: boolean;
  readonly existing: boolean;
}

async function otherDocument(
  { editor, document, job }: Context,
  { path, tab, existing }: DiffViewArguments,
): Promise<Document> {
  const { documents, shown } = editor;
  if (path === '-' && editor.frontend.screen) throw new HexinkError('standard input opens only at start-up');
  if (path !== undefined) return (await openDocument(editor, path, { existing, job })).document;
  if (tab !== undefined && tab > documents.length) {
    throw new HexinkError(`there is no tab ${tab}; the last is ${documents.length}`);
  }
  if (tab !== undefined) return documents[tab - 1]!;
  if (documents.length === 1) throw new HexinkError('only one file is open; name another: diff-view PATH');
  const index = documents.indexOf(document);
  return (
    shown.find((view) => view.document !== document)?.document ??
    documents[index + 1] ??
    documents[index - 1]!
  );
}

/** The earlier tab is side A. */
export async function openDiffView(context: Context, args: DiffViewArguments): Promise<void> {
  const { editor, view, document, job } = context;
  const partner = await otherDocument(context, args);
  if (partner === document) {
    throw new HexinkError('a file cannot be compared with itself; "changes" lists its unsaved edits');
  }
  for (const one of [document, partner]) await awaitWhole(one, job);
  const other =
    [...editor.shown, ...editor.views].find((candidate) => candidate.document === partner) ??
    editor.newView(partner);
  const isFirst = editor.documents.indexOf(document) < editor.documents.indexOf(partner);
  const [a, b] = isFirst ? [view, other] : [other, view];
  new LiveComparison(editor, { a: a.document, b: b.document }, args.byOffset ? 'offsets' : 'shifts');
  editor.shown = [a, b];
  editor.view = view;
}

export function switchMode(editor: Editor): void {
  const { documents, mode } = diffViewOf(editor)!.live.comparison;
  new LiveComparison(editor, documents, mode === 'shifts' ? 'offsets' : 'shifts');
  editor.notify(mode === 'shifts' ? 'Comparing offset by offset' : 'Following insertions and deletions');
}

export function goToDifference({ live, views }: DiffView, difference: Difference): void {
  for (const side of ['a', 'b'] as const)
    views[side].jumpTo(live.toDocumentOffset(side, startOn(difference, side)));
  live.hasMoved = true;
}

async function answerDifference(editor: Editor, { live }: DiffView, difference: Difference): Promise<void> {
  const listed = live.withAddresses(difference);
  const { a, b } = live.comparison.documents;
  const aBytes = await fetchPreview(a.content, live.toDocumentOffset('a', difference.aStart), listed.aLength);
  const bBytes = await fetchPreview(b.content, live.toDocumentOffset('b', difference.bStart), listed.bLength);
  editor.answer(formatListed(listed, aBytes, bBytes), listed);
}

/** The nearest entry in that direction. An unchecked one counts if any of it lies that way. */
function neighbour({ live, views, activeSide: side }: DiffView, isForward: boolean): Entry | undefined {
  const { entries } = live.comparison.alignment;
  const caret = live.toComparisonOffset(side, views[side].caret);
  if (!isForward) return entries[countBefore(entries, (entry) => startOn(entry, side) >= caret) - 1];
  // A difference at the very start must not be passed over by the first step.
  if (caret === 0 && !live.hasMoved) return entries[0];
  return entries[countBefore(entries, (entry) => (entry.unchecked ? endOn : startOn)(entry, side) > caret)];
}

export async function stepToDifference({ editor, job }: Context, isForward: boolean): Promise<void> {
  const diffView = diffViewOf(editor)!;
  const { live } = diffView;
  await live.waitForResult(job, () => {
    const next = neighbour(diffView, isForward);
    return next !== undefined && !next.unchecked;
  });
  const { entries } = live.comparison.alignment;
  if (entries.length === 0) throw new NegativeAnswer('the files are the same');
  const next = neighbour(diffView, isForward);
  if (!next && !editor.frontend.screen) {
    throw new NegativeAnswer(`no difference ${isForward ? 'after' : 'before'} the caret`);
  }
  goToDifference(diffView, next ?? entries.at(isForward ? 0 : -1)!);
  if (!editor.frontend.screen) await answerDifference(editor, diffView, next!);
  else if (!next) editor.notify(`Wrapped round to the ${isForward ? 'first' : 'last'} difference`);
}

export async function listDifferences({ editor, job }: Context): Promise<void> {
  const diffView = diffViewOf(editor)!;
  const { screen } = editor.frontend;
  if (screen) return screen.openDialog('diff-dialog');
  await diffView.live.waitForResult(job);
  for (const entry of diffView.live.comparison.alignment.entries)
    await answerDifference(editor, diffView, entry);
}

/** Makes one side of the difference at the caret like the other. */
export async function copyDifference({ editor, job }: Context, direction: 'there' | 'here'): Promise<void> {
  const diffView = diffViewOf(editor)!;
  const { live, views, activeSide } = diffView;
  const { comparison } = live;
  const from = direction === 'there' ? activeSide : otherSide(activeSide);
  const to = otherSide(from);
  const { document } = views[to];
  document.checkWritable();
  const atCaret = (): Entry | undefined => comparison.alignment.entries[indexAtCaret(diffView) ?? -1];
  await live.waitForResult(job, () => !atCaret()?.unchecked);
  const difference = atCaret();
  if (!difference) throw new HexinkError('the caret is not on a difference');
  const bytes = comparison.slice(from, startOn(difference, from), endOn(difference, from));
  const removed = lengthOn(difference, to);
  document.splice(live.toDocumentOffset(to, startOn(difference, to)), BigInt(removed), bytes);
  goToDifference(diffView, difference);
  const done =
    bytes.size > 0n ? `Copied ${counted(bytes.size, 'byte')} to` : `Removed ${counted(removed, 'byte')} from`;
  const saving =
    editor.frontend.screen && to !== activeSide ? `; ${keysToSave(editor, [document])} saves it` : '';
  editor.notify(`${done} ${document.name}${saving}`);
}
