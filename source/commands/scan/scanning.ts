import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { rangeAt } from '../../engine/base/range.js';
import { counted, quoted } from '../../engine/base/text/format.js';
import { selectionOf, spansOf } from '../../engine/document/selection.js';
import type { Find } from '../../engine/scan/find.js';
import { listFinds } from '../../engine/scan/list-finds.js';
import { scan } from '../../engine/scan/scanner.js';
import { OutputFolder } from '../../engine/storage/output-folder.js';
import type { Context } from '../core/command.js';
import type { Arguments } from '../core/parameters.js';
import { awaitWhole } from '../storage/await-stream.js';
import { writeOptions } from '../storage/export-file.js';
import { templatesOf } from '../templates/state.js';
import type { SCAN_FLAGS } from './commands.js';

/** Answers with each find in the selection, or else in everything. */
export async function answerFinds(
  { editor, view, document, job }: Context,
  { depth, extract }: Arguments<typeof SCAN_FLAGS>,
): Promise<void> {
  if (!view.selection) await awaitWhole(document, job);
  const count = await listFinds(
    {
      content: document.content,
      ranges: view.selection ? spansOf(view.selection) : [document.bounds],
      addresses: document.addresses,
      library: templatesOf(editor).library,
      depth,
      folder: extract === undefined ? undefined : new OutputFolder(extract, writeOptions(editor)),
      answer: ({ text, data }) => editor.answer(text, data),
      warn: (message) => editor.notify(message, 'warning'),
    },
    job,
  );
  if (count === 0) throw new NegativeAnswer('nothing was found');
}

/** `which` counts from 1, or names a format. */
export async function selectFind({ editor, view, document, job }: Context, which: string): Promise<void> {
  const wanted = /^\d+$/.test(which) ? Number(which) : undefined;
  if (wanted === 0) throw new HexinkError('the first find is number 1');
  await awaitWhole(document, job);
  const { content, bounds, addresses } = document;
  const options = { starts: bounds, addresses, warn: (message: string) => editor.notify(message, 'warning') };
  let count = 0;
  let chosen: Find | undefined;
  const limits = await scan(
    content.slice(0n, bounds.end),
    templatesOf(editor).library,
    options,
    job,
    (find) => {
      if (wanted ? ++count === wanted : find.format.toLowerCase() === which.toLowerCase()) chosen = find;
      return chosen && 'stop';
    },
  );
  if (limits[0]) throw new HexinkError(`the scan is incomplete: ${limits[0]}`);
  if (!chosen)
    throw new NegativeAnswer(
      wanted ? `the scan has only ${counted(count, 'find')}` : `no ${quoted(which)} was found`,
    );
  view.select(selectionOf(rangeAt(chosen.offset, chosen.size)));
}
