import { describeError, HexinkError } from '../../engine/base/errors.js';
import { Job } from '../../engine/base/job.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Range } from '../../engine/base/range.js';
import { openDecoded } from '../../engine/convert/open-decoded.js';
import { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import { pendingLogs } from '../../engine/storage/state-folder/log-files.js';
import type { OpenOptions, Store } from '../../engine/storage/stores/store.js';
import { rememberBookmarks } from '../bookmarks/commands.js';
import type { Editor } from '../core/editor.js';
import type { RangeSpec } from '../core/grammar/offset.js';
import { whenArrived } from './await-stream.js';
import { startSafetyChecks } from './recovery-commands.js';
import { remoteAccessOf } from './remote-access.js';
import { watchSource } from './source-commands.js';

export interface DocumentOptions {
  readonly range?: RangeSpec;
  readonly base?: bigint;
  readonly format?: OpenOptions['format'];
  /** Refuses a file that does not exist, even where the run may make new ones. */
  readonly existing?: boolean;
  readonly job?: Job;
}

/** There is no such file, though one could be made. */
export class MissingFile extends HexinkError {
  constructor(location: string) {
    super(`cannot open ${location}: no such file or directory`);
  }
}

/** Run in this order for every document that is opened. Whatever they start stops on its `closed` event. */
const OPEN_HOOKS: readonly ((editor: Editor, document: Document) => MaybePromise<void>)[] = [
  rememberBookmarks,
  startSafetyChecks,
  watchSource,
];

/** Opens a path, `-`, or a URL in a new tab, or shows the tab that has it already. */
export async function openDocument(
  editor: Editor,
  location: string,
  options: DocumentOptions = {},
): Promise<View> {
  const { policy, frontend } = editor;
  const store = await openDecoded(location, {
    readOnly: policy.readOnly,
    writable: policy.writable,
    // A file that was deleted may have left its edits behind.
    create: policy.create || policy.recovery !== undefined,
    interactive: frontend.screen !== undefined,
    format: options.format,
    job: options.job,
    partial: options.range !== undefined,
    hasOutput: policy.output !== undefined && editor.documents.length === 0,
    ...remoteAccessOf(editor),
    warn: (message) => editor.notify(message, 'warning'),
  });
  const open =
    store.identity && editor.documents.find((document) => document.store.identity === store.identity);
  const mayBeNew = policy.create && (!options.existing || open);
  if (store.isNew && !mayBeNew && pendingLogs(store.identity!).length === 0) {
    await store.close?.();
    throw new MissingFile(location);
  }
  if (!open) return addStore(editor, store, options);
  await store.close?.();
  return editor.show(open);
}

function windowOf({ bounds, addresses, name }: Document, range: RangeSpec): Range {
  try {
    return range({ bounds, addresses, caret: 0n });
  } catch (error) {
    throw new HexinkError(`${name}: --range: ${describeError(error)}`);
  }
}

export async function addStore(
  editor: Editor,
  store: Store,
  { range, base, job = new Job() }: DocumentOptions = {},
): Promise<View> {
  const document = new Document(store);
  document.readOnly = editor.policy.readOnly ?? false;
  document.setBase(base);
  if (range) {
    document.window = await whenArrived(document, range, 0n, job, () => windowOf(document, range));
  }
  const view = editor.add(document);
  for (const start of OPEN_HOOKS) await start(editor, document);
  return view;
}
