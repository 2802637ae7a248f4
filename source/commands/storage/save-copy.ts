// Save As, a copy and -o: the document's bytes under another name.
import { HexinkError } from '../../engine/base/errors.js';
import { filesRead } from '../../engine/base/io/files-read.js';
import type { Job } from '../../engine/base/job.js';
import { tryCatch } from '../../engine/base/maybe-promise.js';
import { formatSize } from '../../engine/base/text/format.js';
import type { Document } from '../../engine/document/document.js';
import { isEncoded } from '../../engine/storage/encoded-store.js';
import { isStandardOutput, outputTargetOf } from '../../engine/storage/output-target.js';
import { isSameFile } from '../../engine/storage/same-file.js';
import { describeOutsideChange } from '../../engine/storage/sources/outside-change.js';
import { openForWriting } from '../../engine/storage/stores/open-store.js';
import type { Store } from '../../engine/storage/stores/store.js';
import {
  checkWritable,
  openOutputStore,
  writePath,
  type WriteOptions,
} from '../../engine/storage/write-path.js';
import type { Editor } from '../core/editor.js';
import { quoteWord } from '../core/grammar/words.js';
import { fileExists } from '../core/question-error.js';
import { awaitEnd } from './await-stream.js';
import { writeOptions } from './export-file.js';
import { remoteAccessOf } from './remote-access.js';
import {
  announceSave,
  prepareToSave,
  saveDocument,
  saveOptions,
  saveTo,
  withUnreadableAdvice,
  type SaveFlags,
} from './save-document.js';

const leadsTo = (path: string, { store }: Document): boolean =>
  store.save !== undefined && outputTargetOf(path).kind !== 'descriptor' && isSameFile(path, store.identity);

/** The document that saves to `path`, through whatever link or spelling of a URL. */
async function documentAt(editor: Editor, path: string, job: Job): Promise<Document | undefined> {
  const { kind } = outputTargetOf(path);
  if (kind !== 'file' && kind !== 'block' && kind !== 'remote') return undefined;
  const saveable = editor.documents.filter(({ store }) => store.save !== undefined);
  const linked = saveable.find((document) => leadsTo(path, document));
  const mayBeUnseen = ({ store }: Document): boolean =>
    kind === 'remote' ? outputTargetOf(store.name).kind === 'remote' : store.isNew === true;
  if (linked || !saveable.some(mayBeUnseen)) return linked;
  const target = await openForWriting(path, { readOnly: true, ...remoteAccessOf(editor), job });
  await target.close?.();
  return saveable.find(({ store }) => store.identity === target.identity);
}

/** True if `path` is the document's own file. Another tab's is refused. */
async function isOwnFile(editor: Editor, document: Document, path: string, job: Job): Promise<boolean> {
  if (leadsTo(path, document)) return true;
  const holder = await documentAt(editor, path, job);
  if (holder && holder !== document) throw new HexinkError(`${path} is open in another tab; close it first`);
  return holder === document;
}

/** Warns if another program changed the file during the copy, whose unedited bytes are read from it. */
async function warnIfRewritten(editor: Editor, store: Store, path: string): Promise<void> {
  const change = await tryCatch(
    () => store.outsideChange?.(),
    () => undefined,
  );
  if (change === 'changed' || change === 'truncated')
    editor.notify(
      `${describeOutsideChange(store.name, change)}; ${path} may hold some of its changes`,
      'warning',
    );
}

export async function saveAs(
  editor: Editor,
  document: Document,
  path: string,
  flags: SaveFlags,
  job: Job,
): Promise<void> {
  if (!['file', 'block', 'remote'].includes(outputTargetOf(path).kind))
    throw new HexinkError(`cannot save as ${path}: it is not a regular file; use -o`);
  if (await isOwnFile(editor, document, path, job)) return saveDocument(editor, document, flags, job);
  const retry = `save ${quoteWord(path)} --force`;
  const ifExists = flags.force ? undefined : fileExists(path, 'save --force replaces it', retry);
  const target = await openOutputStore(path, { ...writeOptions(editor), ifExists }, job);
  const former = document.store;
  const store = isEncoded(former) ? former.withFile(target) : target;
  try {
    prepareToSave(editor, document);
    await awaitEnd(document, job);
    if (target.fixedSizeReason && document.size !== target.source.size)
      throw new HexinkError(target.fixedSizeReason);
    await saveTo(
      store,
      document.content,
      { ...former.newFileOptions, ...saveOptions(editor, flags), replacesAll: true },
      job,
    );
  } catch (error) {
    await target.close?.();
    // Drop the error's buttons: they would act on the document's own file.
    throw error instanceof HexinkError && error.choices.length > 0 ? new HexinkError(error.message) : error;
  }
  await warnIfRewritten(editor, former, path);
  if (document.lockReason) [document.readOnly, document.lockReason] = [false, undefined];
  document.markSaved(store);
  await former.close?.();
  announceSave(editor, document, flags);
}

/**
 * `-o` has no `--force`, so it may not replace any file that the run has read, except the one that is being
 * edited.
 */
function resultOptions(editor: Editor): WriteOptions {
  const options = writeOptions(editor);
  const { origin } = editor.result!;
  const read = [...filesRead].filter((path) => path !== origin);
  return { ...options, inputs: (output) => [...options.inputs(output), ...read] };
}

/** Refuses at the start of a run what would be refused at its end. */
export function checkResultPath(editor: Editor, document: Document, path: string): void {
  if (!leadsTo(path, document)) checkWritable(path, resultOptions(editor));
}

/** Writes the whole document to a path, or to standard output for `-`. The document keeps its own file. */
async function writeWhole(
  editor: Editor,
  document: Document,
  path: string,
  rules: WriteOptions,
  job: Job,
): Promise<void> {
  await awaitEnd(document, job);
  const { store, content } = document;
  const bytes = isEncoded(store) ? await store.encode(content, path, job) : content;
  const options = { ...store.newFileOptions, ...rules, backup: editor.settings.backup };
  await writePath(path, bytes, options, job).catch((error: unknown) => {
    throw withUnreadableAdvice(`cannot write ${path}`, error);
  });
  await warnIfRewritten(editor, store, path);
}

/** Writes what `-o` asks for. */
export async function writeCopy(editor: Editor, document: Document, path: string, job: Job): Promise<void> {
  if (await isOwnFile(editor, document, path, job)) return saveDocument(editor, document, {}, job);
  await writeWhole(editor, document, path, resultOptions(editor), job);
}

export async function saveCopy(
  editor: Editor,
  document: Document,
  path: string,
  force: boolean,
  job: Job,
): Promise<void> {
  if (await isOwnFile(editor, document, path, job)) return saveDocument(editor, document, { force }, job);
  if (editor.frontend.screen && isStandardOutput(path)) throw new HexinkError('give a PATH to write to');
  const retry = `save-copy ${quoteWord(path)} --force`;
  const ifExists = force ? undefined : fileExists(path, 'add --force to replace it', retry);
  await writeWhole(editor, document, path, { ...writeOptions(editor), ifExists }, job);
  const unsaved = document.modified ? `; ${document.name} itself is not saved` : '';
  editor.notify(`Wrote a copy to ${path} (${formatSize(document.size)})${unsaved}`);
}
