import { withTags } from '../../engine/annotations/add-tags.js';
import { addressRange } from '../../engine/annotations/format.js';
import { HexinkError } from '../../engine/base/errors.js';
import { intersect, rangeAt, type Range } from '../../engine/base/range.js';
import { Rope } from '../../engine/document/rope.js';
import { selectionOf, spansOf } from '../../engine/document/selection.js';
import { checkWritable, writePath } from '../../engine/storage/write-path.js';
import type { Context } from '../core/command.js';
import { writeOptions } from '../storage/export-file.js';
import { loadAnnotations } from './annotation-file.js';
import { annotationPathOf } from './state.js';

const MAX_SPANS = 256;

export async function annotate(
  { editor, view, document, job }: Context,
  text: string,
  file?: string,
): Promise<void> {
  const path = file ?? annotationPathOf(document);
  if (path === undefined) throw new HexinkError('no annotation file is shown; name one with --file');
  // The annotation file is read only to be added to.
  const options = { ...writeOptions(editor), inputs: () => [document.store.identity ?? '-'] };
  if (checkWritable(path, options).kind !== 'file')
    throw new HexinkError(`${path} is not a local, regular file`);
  const atCaret = intersect(rangeAt(view.caret, 1), document.bounds);
  const selection = view.selection ?? (atCaret && selectionOf(atCaret));
  if (!selection) throw new HexinkError('there is no byte at the caret');
  const ranges: Range[] = [];
  for (const span of spansOf(selection)) {
    if (ranges.push(addressRange(span, document.addresses)) > MAX_SPANS)
      throw new HexinkError(`each stretch takes a tag, and the selection has more than ${MAX_SPANS}`);
  }
  await writePath(path, Rope.of(withTags(path, ranges, text, view.columns)), options, job);
  loadAnnotations(editor, document, path, false);
  view.moveTo(view.caret);
  editor.notify(`Added to ${path}`);
}
