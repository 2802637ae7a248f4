import { describeError, HexinkError, UnreadableError } from '../../engine/base/errors.js';
import type { Sink } from '../../engine/base/io/sink.js';
import { Job } from '../../engine/base/job.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { counted, formatOffset, formatSize } from '../../engine/base/text/format.js';
import { formatSelection, formatWithin } from '../../engine/clipboard/copy-formats.js';
import { inCase, type CopyFormat, type CopyStyle } from '../../engine/clipboard/copy-style.js';
import { TERMINAL_CLIPBOARD_LIMIT } from '../../engine/clipboard/terminal-clipboard.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import { Rope } from '../../engine/document/rope.js';
import { extentOf, selectedContent, selectionSize } from '../../engine/document/selection.js';
import { snapshotOf } from '../../engine/document/snapshot.js';
import { requireSelection, type Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { QuestionError } from '../core/question-error.js';
import { removeAt } from '../document/edit-commands.js';
import type { ExportFile } from '../storage/export-file.js';
import { lastCopy, recordShape, type CopiedText } from './state.js';
import { sendToTerminal } from './to-terminal.js';

/** The most text that is ever held whole: for a JSON answer, or to be pasted as something else. */
export const HELD_TEXT_LIMIT = 16 * 1024 * 1024;

const IN_MEMORY_COPY_LIMIT = 1024 * 1024;

export function copyStyle({ settings, view }: Editor): CopyStyle {
  return {
    columns: view.columns,
    group: settings.group,
    upperCase: settings.case === 'upper',
    decimalOffsets: settings.offsets === 'dec',
    page: codePage(settings.codepage),
    unprintable: settings.unprintable,
    addresses: view.document.addresses,
  };
}

function selectionAsText({ editor, view, document }: Context, format: CopyFormat): CopiedText {
  const [selection, style] = [requireSelection(view), copyStyle(editor)];
  const { start, end } = extentOf(selection);
  const content = document.content.splice(start, end - start, snapshotOf(document.content.slice(start, end)));
  return {
    format,
    within: (limit, job) =>
      formatWithin(limit, interactiveContent(content, job), selection, format, style, job),
  };
}

async function streamSelection(context: Context, format: CopyFormat, sink: Sink): Promise<void> {
  const { editor, view, document, job } = context;
  const parts = formatSelection(document.content, requireSelection(view), format, copyStyle(editor), job);
  for await (const part of parts) sink(part);
  sink('\n');
}

/** False if the text is too large. A copy that a later one has overtaken is not sent. */
async function sendLastCopy({ editor, job }: Context, done: string): Promise<boolean> {
  const copied = lastCopy(editor).text!;
  const text = await copied.within(TERMINAL_CLIPBOARD_LIMIT, job);
  if (lastCopy(editor).text !== copied) return true;
  if (text !== undefined) await sendToTerminal(editor, text, done);
  return text !== undefined;
}

/** Puts the selection on hexink's own clipboard, and with `cutting` removes it. */
async function keepSelection(
  { editor, view, document, job, isByHand }: Context,
  text: CopiedText,
  cutting: boolean,
): Promise<void> {
  const [selection, { columns }] = [requireSelection(view), view];
  const bytes = snapshotOf(selectedContent(document.content, selection));
  if (cutting) removeAt(view, view.caret);
  editor.clipboard = recordShape(bytes, selection, columns);
  lastCopy(editor).text = text;
  // A key does not wait for a link: the snapshot copies the bytes in the background.
  if (bytes.size > IN_MEMORY_COPY_LIMIT || (isByHand && document.store.source.slow)) return;
  try {
    // In memory, another program's write to the file cannot change it.
    editor.clipboard = recordShape(Rope.of(await interactiveContent(bytes, job).bytes()), selection, columns);
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
  }
}

/** Copies or cuts the bytes to hexink's own clipboard alone. */
export const keepBytes = (context: Context, cutting: boolean): Promise<void> =>
  keepSelection(context, selectionAsText(context, context.view.pane), cutting);

async function passOnBytes(context: Context, done: string, advice: string): Promise<void> {
  const { editor } = context;
  try {
    if (await sendLastCopy(context, done)) return;
    editor.notify(`${done} within hexink only: too large for the terminal's clipboard${advice}`, 'warning');
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    editor.notify(`${done} within hexink only: ${error.reason}`, 'warning');
  }
}

/** Copies or cuts the bytes themselves. The terminal gets them as the active pane shows them. */
export async function copyBytes(context: Context, cutting: boolean): Promise<void> {
  const { editor, document, isByHand } = context;
  await keepBytes(context, cutting);
  if (!editor.frontend.screen) return;
  const done = `${cutting ? 'Cut' : 'Copied'} ${counted(editor.clipboard.size, 'byte')}`;
  const advice = cutting ? '' : '. To write a file, use :write-selection PATH';
  if (!isByHand || !document.store.source.slow) return passOnBytes(context, done, advice);
  // Were it still running at the next Ctrl+C, that would cancel it rather than copy.
  editor.notify(done);
  passOnBytes({ ...context, job: new Job() }, done, advice).catch((error: unknown) =>
    editor.notify(`${done} within hexink only: ${describeError(error)}`, 'warning'),
  );
}

export async function copyFormatted(context: Context, format: CopyFormat): Promise<void> {
  const { editor, view, job } = context;
  const { screen, output } = editor.frontend;
  const size = selectionSize(requireSelection(view));
  const copied = selectionAsText(context, format);
  await keepSelection(context, copied, false);
  if (screen) {
    if (await sendLastCopy(context, `Copied ${counted(size, 'byte')} as ${format}`)) return;
    copied.tooLarge = format;
    const problem = `${formatSize(size)} as ${format} is too large for the terminal's clipboard`;
    throw new QuestionError(problem, {
      title: 'Copy',
      message: `${problem}. It can still be pasted in hexink, or written to a file.`,
      choices: [{ label: 'Write to a file', commands: ['write-selection-dialog'] }],
    });
  }
  if (output) return streamSelection(context, format, output);
  const text = await copied.within(HELD_TEXT_LIMIT, job);
  if (text !== undefined) return editor.answer(text, { format, text });
  throw new HexinkError(`${formatSize(size)} as ${format} is too large for one answer; use write-selection`);
}

export async function copyOffset({ editor, view, document }: Context): Promise<void> {
  const style = copyStyle(editor);
  const offset = document.addresses.toAddress(view.caret);
  const printed = style.decimalOffsets ? String(offset) : formatOffset(offset);
  const text = editor.frontend.screen ? printed.replace(/[a-f]/g, (digit) => inCase(digit, style)) : printed;
  lastCopy(editor).text = { format: 'offset', within: () => Promise.resolve(text) };
  if (!editor.frontend.screen) return editor.answer(text, { format: 'offset', text, offset });
  await sendToTerminal(editor, text, `Copied ${text}`);
}

/** Writes the selected bytes, or their text in a copy format. */
export async function writeSelection(context: Context, file: ExportFile, format?: CopyFormat): Promise<void> {
  const { editor, view, document, job } = context;
  const bytes = selectedContent(document.content, requireSelection(view));
  const { exportFile } = await import('../storage/export-file.js');
  await exportFile(editor, file, format ? (sink) => streamSelection(context, format, sink) : bytes, job);
  editor.notify(`Wrote ${counted(bytes.size, 'byte')} to ${file.path}${format ? ` as ${format}` : ''}`);
}
