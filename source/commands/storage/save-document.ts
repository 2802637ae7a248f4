import { HexinkError, UnreadableError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { formatSize } from '../../engine/base/text/format.js';
import { chunkCache } from '../../engine/document/chunk-cache.js';
import type { Document } from '../../engine/document/document.js';
import { History } from '../../engine/document/history.js';
import type { Rope } from '../../engine/document/rope.js';
import type { SaveOptions, Store } from '../../engine/storage/stores/store.js';
import type { Editor } from '../core/editor.js';
import { QuestionError } from '../core/question-error.js';
import { checkNoPendingEdits } from './pending-edits.js';
import { safetyOf } from './state.js';
import { stillUnsaved } from './still-unsaved.js';

export type SaveFlags = Pick<SaveOptions, 'force' | 'noJournal'> & {
  /** Other documents are about to be saved too, so there is no need to warn of them. */
  readonly isOneOfMany?: boolean;
};

export function saveOptions(editor: Editor, flags: SaveFlags): SaveOptions {
  return {
    ...flags,
    backup: editor.settings.backup,
    inputs: (output) => editor.inputs(output),
    warn: (message) => editor.notify(message, 'warning'),
  };
}

export function prepareToSave(editor: Editor, document: Document): void {
  checkNoPendingEdits(editor, document);
  // Flush the recovery log, so that the edits survive if the save is killed and rolled back.
  safetyOf.existing(document)?.log?.flush();
}

/** Turns a store's refusal into a question, whose buttons replace the message's hint about `save --force`. */
function notSaved({ message, choices }: HexinkError): QuestionError {
  const cause = message.replace(/; save --force [a-z ]+$/, '').replace(/^cannot /, 'Cannot ');
  return new QuestionError(message, { title: 'Not saved', message: `${cause}.`, choices });
}

export function withUnreadableAdvice(doing: string, error: unknown): unknown {
  if (!(error instanceof UnreadableError)) return error;
  return new HexinkError(`${doing}: ${error.message}; fill or delete them first`);
}

export async function saveTo(store: Store, content: Rope, options: SaveOptions, job: Job): Promise<void> {
  try {
    await store.save!(content, options, job);
  } catch (error) {
    if (error instanceof HexinkError && error.choices.length > 0) throw notSaved(error);
    throw withUnreadableAdvice(`cannot save ${store.name}`, error);
  }
}

export function announceSave(editor: Editor, document: Document, flags: SaveFlags): void {
  const { noJournal, isOneOfMany } = flags;
  if (noJournal) document.history = new History();
  const remark = noJournal ? ' without a journal; the undo history has ended' : '';
  const saved =
    document.store.savedRemark ?? `Saved ${document.name} (${formatSize(document.size)})${remark}`;
  const left = isOneOfMany ? undefined : stillUnsaved(editor, document);
  if (left) editor.notify(`${saved}; ${left}`, 'warning');
  else editor.notify(saved);
}

/** Saves to the document's own store. */
export async function saveDocument(
  editor: Editor,
  document: Document,
  flags: SaveFlags,
  job: Job,
): Promise<void> {
  const { store, name, window } = document;
  if (!store.save) {
    const output = editor.result?.document === document ? editor.policy.output : undefined;
    const problem = `${name} has no file to save to`;
    const result = output === '-' ? 'standard output' : output;
    if (result)
      throw new HexinkError(
        `${problem}; the result goes to ${result} on quitting; save PATH writes a file now`,
      );
    throw new QuestionError(`${problem}; use save PATH`, {
      title: 'Not saved',
      message: `${problem}. Give it a name?`,
      choices: [{ label: 'Save as', commands: ['save-as-dialog'] }],
    });
  }
  document.checkWritable();
  prepareToSave(editor, document);
  await saveTo(
    store,
    document.content,
    { ...saveOptions(editor, flags), window: window && document.bounds },
    job,
  );
  document.markSaved();
  announceSave(editor, document, flags);
}

/** Starts afresh from what the store holds now. Returns what a message about it should end with. */
export async function reloadDocument(document: Document, job: Job): Promise<string> {
  const { canUndo, canRedo } = document.history;
  await document.store.reload?.(job);
  chunkCache.clear();
  document.reload();
  return canUndo || canRedo ? '; the undo history has ended' : '';
}
