import { Emitter } from '../../base/emitter.js';
import { describeError } from '../../base/errors.js';
import { Job } from '../../base/job.js';
import type { Document, DocumentEvent } from '../../document/document.js';
import { logIdentityOf } from './log-format.js';
import { LogWriter, type AppliedChange } from './log-writer.js';

/** An edit waits this long for others, so that a key press pays for no write. */
const DELAY_MS = 150;
const CHUNKS_BETWEEN_SYNCS = 32;

/** `copying` and `incomplete` refer to the `CopyQueue`. `absent`: this kind of store can have no log. */
export type LogState = 'safe' | 'waiting' | 'copying' | 'incomplete' | 'failed' | 'absent';

/** Keeps a document's unsaved edits on the disk for as long as it has any. */
export class EditLog {
  /** Fires when `state` may have changed. */
  readonly changed = new Emitter();
  /** Why the last write failed. The next flush tries again. */
  failure: string | undefined;
  /** While true, the file's own bytes are copied into the log too. */
  isFileDeleted = false;
  private writer: LogWriter | undefined;
  private unloggedChanges: AppliedChange[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isCopying = false;

  constructor(private readonly document: Document) {
    document.events.subscribe((event) => this.follow(event));
  }

  get state(): LogState {
    const copies = this.writer?.copies;
    if (this.failure) return 'failed';
    if (this.document.modified && logIdentityOf(this.document.store) === undefined) return 'absent';
    if (copies?.isIncomplete) return 'incomplete';
    return copies?.isEmpty === false ? 'copying' : this.unloggedChanges.length > 0 ? 'waiting' : 'safe';
  }

  /** Writes the edits at once, and leaves copying and syncing to the background. It never throws. */
  flush(): void {
    this.recordingFailure(() => {
      this.write();
      if (this.writer && !this.isCopying) void this.copyAndSync(this.writer);
    });
  }

  /** For a process that is ending: does all that can be done without waiting. */
  finish(): void {
    this.recordingFailure(() => {
      this.write();
      const { writer } = this;
      while (writer && !writer.copies.isEmpty) if (writer.copyChunk() instanceof Promise) break;
    });
    // The background task may have made the log safe without emitting yet.
    this.changed.emit();
  }

  private follow(event: DocumentEvent): void {
    if (event.kind === 'grown') return;
    if (!('change' in event) || !this.document.modified) return this.reset();
    if (logIdentityOf(this.document.store) === undefined) return;
    this.unloggedChanges.push({ change: event.change, content: this.document.content });
    this.timer ??= setTimeout(() => this.flush(), DELAY_MS).unref();
  }

  private reset(): void {
    const { writer } = this;
    writer?.remove();
    this.writer = this.failure = undefined;
    this.unloggedChanges = [];
    this.isFileDeleted = false;
    if (writer) this.changed.emit();
  }

  private write(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unloggedChanges.length > 0) {
      this.writer ??= this.startWriter();
      this.writer.add(this.unloggedChanges);
      this.unloggedChanges = [];
    }
    if (this.isFileDeleted) this.writer?.keepBase();
    this.writer?.write();
  }

  private startWriter(): LogWriter {
    const { store } = this.document;
    const writer = new LogWriter(logIdentityOf(store)!, store);
    // If this fails, recovery still checks the store's version.
    writer.describeBase().then(
      () => this.flush(),
      () => undefined,
    );
    return writer;
  }

  private async copyAndSync(writer: LogWriter): Promise<void> {
    const job = new Job();
    const before = this.state;
    this.isCopying = true;
    try {
      for (let count = 1; writer === this.writer && !writer.copies.isEmpty; count++) {
        await writer.copyChunk();
        await (count % CHUNKS_BETWEEN_SYNCS === 0 ? writer.sync() : job.checkpoint());
      }
      await writer.sync();
      this.failure = undefined;
    } catch (error) {
      if (writer === this.writer) this.failure = describeError(error);
    }
    this.isCopying = false;
    if (this.state !== before) this.changed.emit();
    if (!this.failure && this.writer?.copies.isEmpty === false) this.flush();
  }

  private recordingFailure(work: () => void): void {
    const before = this.state;
    try {
      work();
    } catch (error) {
      this.failure = describeError(error);
    }
    if (this.state !== before) this.changed.emit();
  }
}
