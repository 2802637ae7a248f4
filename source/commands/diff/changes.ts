import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { lengthOf } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { diff } from '../../engine/diff/diff.js';
import type { Difference } from '../../engine/diff/difference.js';
import {
  fetchPreview,
  formatListed,
  listedDifference,
  type ListedDifference,
} from '../../engine/diff/listing.js';
import { unsavedChanges, type UnsavedChange } from '../../engine/diff/unsaved-changes.js';
import { Splice } from '../../engine/document/change.js';
import type { Document } from '../../engine/document/document.js';
import { Rope } from '../../engine/document/rope.js';
import { applyPatch, createPatch, patchFormatOf, type PatchFormat } from '../../engine/patch/patch.js';
import { scriptOfEdits } from '../../engine/patch/script.js';
import type { Context } from '../core/command.js';
import { quoteWord } from '../core/grammar/words.js';
import { awaitEnd } from '../storage/await-stream.js';
import { exportFile } from '../storage/export-file.js';
import { withContents } from '../storage/with-content.js';

/** A patch that changes more places than this is applied as one replacement. */
const MOST_EDITS = 20_000;

function listedChange({ addresses }: Document, { saved, now }: UnsavedChange): ListedDifference {
  return listedDifference(
    addresses.toAddress(saved.start),
    lengthOf(saved),
    addresses.toAddress(now.start),
    lengthOf(now),
  );
}

export async function listChanges({ editor, document, job }: Context): Promise<void> {
  const { screen } = editor.frontend;
  if (screen) return screen.openDialog('changes');
  const old = Rope.over(document.store.source);
  for await (const change of unsavedChanges(document, job)) {
    const listed = listedChange(document, change);
    const before = await fetchPreview(old, change.saved.start, listed.aLength);
    const after = await fetchPreview(document.content, change.now.start, listed.bLength);
    editor.answer(formatListed(listed, before, after), listed);
  }
}

interface Export {
  readonly path: string;
  readonly force: boolean;
}

export async function exportScript(
  { editor, document, job }: Context,
  { path, force }: Export,
): Promise<void> {
  await awaitEnd(document, job);
  const retry = `export-script ${quoteWord(path)} --force`;
  await exportFile(
    editor,
    { path, force, retry },
    async (sink) => sink(await scriptOfEdits(document, job)),
    job,
  );
  editor.notify(`Wrote ${path}`);
}

export async function exportPatch(
  { editor, document, job }: Context,
  { path, force, format = patchFormatOf(path) }: Export & { readonly format: PatchFormat | undefined },
): Promise<void> {
  await awaitEnd(document, job);
  const retry = `export-patch ${quoteWord(path)} --format ${format} --force`;
  const [saved, edited] = [Rope.over(document.store.source), document.content];
  await exportFile(
    editor,
    { path, force, retry },
    (sink) => createPatch(saved, edited, format, sink, job),
    job,
  );
  editor.notify(`Wrote ${path}`);
}

/** The few edits that turn one content into the other, so that bookmarks and the rest keep their places. */
async function editsBetween(from: Rope, to: Rope, job: Job): Promise<Difference[]> {
  const found: Difference[] = [];
  for await (const { settled } of diff(from, to, from.size === to.size ? 'offsets' : 'shifts', job)) {
    for (const difference of settled) found.push(difference);
    if (found.length > MOST_EDITS) return [{ ...found[0]!, aEnd: Number(from.size), bEnd: Number(to.size) }];
  }
  return found;
}

export async function patchDocument({ editor, document, job }: Context, path: string): Promise<void> {
  if (path === '-' && editor.frontend.screen) throw new HexinkError('standard input opens only at start-up');
  await awaitEnd(document, job);
  const { content, bounds, fixedSizeReason } = document;
  const warn = (message: string): void => editor.notify(message, 'warning');
  const result = await withContents([path], job, warn, ([patch]) => applyPatch(content, patch, path, job));
  if (fixedSizeReason && result.size !== content.size) throw new HexinkError(fixedSizeReason);
  const edits = (await editsBetween(content, result, job)).map(({ aStart, aEnd, bStart, bEnd }) => ({
    change: new Splice(BigInt(aStart), BigInt(aEnd - aStart), BigInt(bEnd - bStart)),
    bytes: result.slice(BigInt(bStart), BigInt(bEnd)),
  }));
  for (const { change } of edits) {
    if (change.offset < bounds.start || change.offset + change.removed > bounds.end) {
      throw new HexinkError(`${path}: the patch changes bytes outside --range`);
    }
    document.store.checkEdit?.(change);
  }
  if (result.size !== content.size) document.checkResize?.(new Splice(0n, content.size, result.size));
  document.checkResize = undefined;
  const group = {};
  for (const { change, bytes } of edits.reverse()) document.apply(change, bytes, group);
  editor.notify(edits.length > 0 ? `Patched ${counted(edits.length, 'place')}` : 'The patch changes nothing');
}
