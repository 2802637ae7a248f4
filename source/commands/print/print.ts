import type { Sink } from '../../engine/base/io/sink.js';
import type { Job } from '../../engine/base/job.js';
import type { Mark } from '../../engine/base/mark.js';
import type { Range } from '../../engine/base/range.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { counted } from '../../engine/base/text/format.js';
import { bookmarkMarks } from '../../engine/bookmarks/state.js';
import type { Document } from '../../engine/document/document.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import type { DumpMark } from '../../engine/dump/decoration.js';
import { defaultStyle } from '../../engine/dump/layout.js';
import { formatOfPath } from '../../engine/print/open-paper.js';
import { pagesOf, print, type Printout } from '../../engine/print/print.js';
import { gapRemover } from '../../engine/print/without-gaps.js';
import { fieldMarks } from '../../engine/templates/marks.js';
import { noteMarks, tagMarks } from '../annotations/state.js';
import { cellFormatOf } from '../core/caret-cell.js';
import { requireSelection, type Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { awaitWhole } from '../storage/await-stream.js';
import { exportFile } from '../storage/export-file.js';
import { printLine, ROWS_PER_PAGE, type PrintArguments } from './parameters.js';

const BOOKMARK_BACKGROUND = '#ffff87';

/** A theme's colours are the terminal's, so paper has its own for a bookmark with none. */
const colored = (mark: Mark): Mark =>
  (mark.foreground ?? mark.background) ? mark : { ...mark, background: BOOKMARK_BACKGROUND };
const captioned = (mark: Mark): DumpMark => ({ ...mark, brackets: undefined, caption: mark.label });

/** In the screen's order, the lowest first. */
async function marksIn(document: Document, range: Range, job: Job): Promise<DumpMark[]> {
  const fields: DumpMark[] = [];
  for await (const mark of fieldMarks(document, range, job))
    fields.push({ ...mark, isMinor: true, caption: /([^.\s]+?):? /.exec(mark.label ?? '')?.[1] });
  const bookmarks = bookmarkMarks(document, range).map(colored);
  return [
    ...fields,
    ...[...noteMarks(document, range), ...tagMarks(document, range), ...bookmarks].map(captioned),
  ];
}

export function printoutOf(editor: Editor, view: View, args: PrintArguments): Printout {
  const [{ settings }, { document }] = [editor, view];
  const cells = cellFormatOf(settings);
  return {
    format: args.format ?? formatOfPath(args.path ?? '') ?? 'text',
    size: args.paper,
    warn: (message) => editor.notify(message, 'warning'),
    title: document.modified ? `${document.name} (modified)` : document.name,
    addresses: document.addresses,
    content: document.content,
    selection: args.selection ? requireSelection(view) : selectionOf(document.bounds),
    pages: args.pages,
    rowsPerPage: args.rows ?? ROWS_PER_PAGE,
    width: view.columns,
    style: {
      ...defaultStyle('hexink'),
      group: cells.size,
      cells: cells.isPlain ? undefined : cells,
      codePage: codePage(settings.codepage),
      unprintable: settings.unprintable,
      upperCase: settings.case === 'upper',
      decimalOffsets: settings.offsets === 'dec',
    },
  };
}

export async function runPrint(
  { editor, view, document, job }: Context,
  args: PrintArguments,
): Promise<void> {
  const { path = '-', pipe, force } = args;
  if (!args.selection) await awaitWhole(document, job);
  const warnings: string[] = [];
  const withoutGaps = await gapRemover(document, job);
  const printout = {
    ...withoutGaps(printoutOf(editor, view, args)),
    warn: (text: string) => void warnings.push(text),
  };
  const { first, last } = pagesOf(printout);
  const produce = (sink: Sink): Promise<void> =>
    print(printout, (range) => marksIn(document, range, job), sink, job);
  const done = `Printed ${counted(last - first + 1n, 'page')} to ${pipe ?? path}`;
  if (pipe === undefined) {
    await exportFile(editor, { path, force, retry: printLine({ ...args, force: true }) }, produce, job);
    editor.notify(done);
  } else {
    const { pipeToCommand } = await import('../../engine/print/pipe-to-command.js');
    const said = await pipeToCommand(pipe, produce, editor.frontend.output, job);
    if (said) editor.answer(said, { output: said });
    else editor.notify(done);
  }
  for (const text of warnings) editor.notify(text, 'warning');
}
