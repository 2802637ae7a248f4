// While a document is on screen: keeps its recovery log, marks it as open, and polls for changes by other programs.
import { describeError } from '../../engine/base/errors.js';
import { closeSync } from '../../engine/base/io/files.js';
import { andThen, tryCatch } from '../../engine/base/maybe-promise.js';
import type { Document } from '../../engine/document/document.js';
import { EditLog } from '../../engine/storage/recovery/edit-log.js';
import { describeOutsideChange, type OutsideChange } from '../../engine/storage/sources/outside-change.js';
import { createRecoveryFile, recoveryFolder } from '../../engine/storage/state-folder/log-files.js';
import { removeQuietly } from '../../engine/storage/sync-and-cleanup.js';
import { defineCommand } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { reloadDocument } from './save-document.js';
import { safetyOf } from './state.js';

const POLL_MS = 500;

const monitors = new Set<DocumentMonitor>();

function finishAll(): void {
  for (const monitor of monitors) monitor.finish();
}

class DocumentMonitor {
  private readonly state;
  private readonly log: EditLog;
  private readonly timer = setInterval(() => void this.poll(), POLL_MS).unref();
  private mark: { readonly identity: string; readonly path?: string } | undefined;
  private isPolling = false;
  private lastWarning: string | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly document: Document,
  ) {
    this.state = safetyOf(document);
    this.state.log = this.log = new EditLog(document);
    this.log.changed.subscribe(() => this.reportLog());
    document.events.subscribe(({ kind }) => {
      if (kind === 'saved' || kind === 'reloaded')
        this.state.outside = this.state.hasPendingEdits = undefined;
      if (kind === 'closed') this.stop();
      else this.markAsOpen();
    });
    this.markAsOpen();
  }

  finish(): void {
    // A local file answers at once, so a deletion since the last poll is not missed.
    if (this.document.modified && !this.document.store.source.slow) {
      void tryCatch(
        () =>
          andThen(
            this.document.store.outsideChange?.(),
            (change) => (this.log.isFileDeleted = change === 'deleted'),
          ),
        () => false,
      );
    }
    this.log.finish();
    if (this.mark?.path) removeQuietly(this.mark.path);
  }

  private stop(): void {
    clearInterval(this.timer);
    this.finish();
    monitors.delete(this);
    if (monitors.size === 0) process.off('exit', finishAll);
  }

  /**
   * Leaves a mark that tells a second hexink the file is open. It also shows at once whether the state folder is
   * writable.
   */
  private markAsOpen(): void {
    const { identity } = this.document.store;
    if (!identity || identity === this.mark?.identity || this.document.readOnlyReason) return;
    if (this.mark?.path) removeQuietly(this.mark.path);
    try {
      const { path, descriptor } = createRecoveryFile(identity, 'open');
      closeSync(descriptor);
      this.mark = { identity, path };
    } catch (error) {
      this.mark = { identity };
      this.state.isUnprotected = true;
      this.warnOfNoLog(describeError(error));
    }
  }

  private warnOfNoLog(cause: string): void {
    this.warnOnce(
      `No recovery: unsaved edits will not survive a crash or hang-up (${recoveryFolder()}: ${cause})`,
    );
  }

  private reportLog(): void {
    const { failure, state } = this.log;
    if (state === 'safe' && this.document.modified) this.state.isUnprotected = false;
    if (failure) this.warnOfNoLog(failure);
    // For a deleted file, the user has already been warned.
    if (state === 'incomplete' && !this.log.isFileDeleted)
      this.warnOnce('Bytes from elsewhere could not all be copied to the recovery log; save to keep them');
    this.editor.changed.emit();
  }

  private warnOnce(message: string): void {
    if (message !== this.lastWarning) this.editor.notify((this.lastWarning = message), 'warning');
  }

  private async poll(): Promise<void> {
    const { editor, document } = this;
    if (this.isPolling || editor.busy) return;
    this.isPolling = true;
    try {
      const { source } = document.store;
      const change = await document.store.outsideChange?.();
      this.log.isFileDeleted = change === 'deleted';
      this.log.flush();
      if (source === document.store.source && monitors.has(this)) await this.react(change);
    } catch (error) {
      this.warnOnce(describeError(error));
    }
    this.isPolling = false;
  }

  private async react(change: OutsideChange | undefined): Promise<void> {
    const { editor, document, state } = this;
    const description = change && describeOutsideChange(document.name, change);
    if (description && change !== 'deleted' && !document.modified) return this.reload(description);
    if (change === state.outside) return;
    state.outside = change;
    if (description) editor.notify(`${description}; ${consequence(change, document)}`, 'warning');
    editor.changed.emit();
  }

  /** Runs as a command, so that it is queued with the user's commands. */
  private async reload(description: string): Promise<void> {
    const { editor, document } = this;
    const { size } = document;
    const { follow } = editor.settings;
    // A reload ends the selection, and a file that is followed would never leave time to use one.
    if (follow && editor.views.some((view) => view.document === document && view.selection)) return;
    const command = defineCommand({
      name: 'reload',
      menu: 'File',
      summary: description,
      async run({ job }) {
        if (document.modified) return;
        const loss = await reloadDocument(document, job);
        const isExpected = follow && document.size > size && !loss;
        if (!isExpected) editor.notify(`${description}; reloaded${loss}`, 'warning');
      },
    });
    await editor.run({ command, args: {} });
  }
}

function consequence(change: OutsideChange, { modified }: Document): string {
  switch (change) {
    case 'changed':
      return 'your edits now lie over its new content';
    case 'truncated':
      return 'your edits are kept, and what was cut off is unreadable';
    case 'deleted':
      return `${modified ? 'your edits are kept' : 'its bytes are still here'}, and save writes it again`;
    default:
      return 'your edits are kept, over what it held before';
  }
}

export function monitorDocument(editor: Editor, document: Document): void {
  if (monitors.size === 0) process.on('exit', finishAll);
  monitors.add(new DocumentMonitor(editor, document));
}
