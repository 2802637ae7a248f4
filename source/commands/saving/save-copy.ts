// Save As and -o: the document's bytes under another name.
import type { Document } from '../../engine/document/document.js';
import { HexinkError, failure } from '../../engine/errors.js';
import { inodeOf, statusOf } from '../../engine/storage/file-status.js';
import { descriptorSink, writeRope } from '../../engine/io/output.js';
import type { Job } from '../../engine/job.js';
import type { Rope } from '../../engine/rope/rope.js';
import { isEncoded } from '../../engine/storage/stores/encoded-store.js';
import { inheritedDescriptor, kindOf } from '../../engine/storage/stores/location.js';
import { openStore } from '../../engine/storage/stores/open-store.js';
import type { SaveOptions, Store } from '../../engine/storage/stores/store.js';
import { awaitEnd } from '../await-stream.js';
import type { Editor } from '../editor.js';
import { quoteWord } from '../grammar/words.js';
import { fileExists } from '../question-error.js';
import {
  announceSave,
  prepareToSave,
  saveDocument,
  saveOptions,
  saveTo,
  type SaveFlags,
} from './save-document.js';

function localInode(path: string | undefined): string | undefined {
  try {
    const status = path === undefined ? undefined : statusOf(path);
    return status && inodeOf(status);
  } catch {
    return undefined;
  }
}

/** True if `path` leads to the document's own file, through whatever link. */
function isFileOf({ store }: Document, path: string): boolean {
  const inode = localInode(path);
  return store.save !== undefined && inode !== undefined && inode === localInode(store.identity);
}

/** Lets `write` have the store at `path`, unless that is the document's own, which is then simply saved. */
async function withTarget(
  editor: Editor,
  document: Document,
  path: string,
  flags: SaveFlags,
  job: Job,
  write: (target: Store) => Promise<void>,
): Promise<void> {
  if (isFileOf(document, path)) return saveDocument(editor, document, flags, job);
  const former = document.store;
  const { warn } = saveOptions(editor, flags);
  const target = await openStore(path, {
    create: true,
    writable: editor.policy.writable,
    format: 'bin',
    warn,
    job,
  });
  try {
    const holder = editor.documents.find(
      (open) => (target.identity && open.store.identity === target.identity) || isFileOf(open, path),
    );
    if (holder === document) return await saveDocument(editor, document, flags, job);
    if (holder) throw new HexinkError(`${path} is open in another tab; close it first`);
    const refusal = target.readOnlyReason ?? (target.save ? undefined : `${path} cannot be written`);
    if (refusal) throw new HexinkError(refusal);
    await write(target);
  } finally {
    if (document.store === former) await target.close?.();
  }
}

async function contentFor(document: Document, path: string, job: Job): Promise<Rope> {
  await awaitEnd(document, job);
  const { store, content } = document;
  return isEncoded(store) ? store.encode(content, path, job) : content;
}

async function fill(
  target: Store,
  document: Document,
  content: Rope,
  options: SaveOptions,
  job: Job,
): Promise<void> {
  if (target.fixedSizeReason && content.size !== target.source.size)
    throw new HexinkError(target.fixedSizeReason);
  try {
    await saveTo(target, content, { ...document.store.template, ...options, anew: true }, job);
  } catch (error) {
    // The ways out that a store offers would act on the document's own file.
    throw error instanceof HexinkError && error.choices.length > 0 ? new HexinkError(error.message) : error;
  }
}

const canBeSavedTo = (path: string): boolean =>
  ['file', 'remote', 'block'].includes(kindOf(path)) && inheritedDescriptor(path) === undefined;

export async function saveAs(
  editor: Editor,
  document: Document,
  path: string,
  flags: SaveFlags,
  job: Job,
): Promise<void> {
  if (!canBeSavedTo(path)) throw new HexinkError(`cannot save as ${path}: it is not a regular file; use -o`);
  await withTarget(editor, document, path, flags, job, async (target) => {
    if (!target.isNew && !flags.force) {
      throw fileExists(path, 'save --force replaces it', `save ${quoteWord(path)} --force`);
    }
    prepareToSave(editor, document);
    await awaitEnd(document, job);
    const former = document.store;
    const store = isEncoded(former) ? former.onto(target) : target;
    await fill(store, document, document.content, saveOptions(editor, flags), job);
    if (document.lockReason) [document.readOnly, document.lockReason] = [false, undefined];
    document.markSaved(store);
    await former.close?.();
    announceSave(editor, document, flags);
  });
}

export async function writeCopy(editor: Editor, document: Document, path: string, job: Job): Promise<void> {
  const descriptor = path === '-' ? undefined : path === '/dev/stdout' ? 1 : inheritedDescriptor(path);
  if (descriptor !== undefined) {
    const sink = descriptorSink(descriptor, path);
    for await (const chunk of (await contentFor(document, path, job)).chunks(job)) sink(chunk);
  } else if (canBeSavedTo(path) && (kindOf(path) !== 'block' || isFileOf(document, path))) {
    const options = { ...saveOptions(editor, {}), volatile: !editor.frontend.screen };
    await withTarget(editor, document, path, {}, job, async (target) =>
      fill(target, document, await contentFor(document, path, job), options, job),
    ).catch((error: unknown) => {
      throw failure(`cannot write ${path}`, error);
    });
  } else {
    await writeRope(path, await contentFor(document, path, job), job);
  }
}
