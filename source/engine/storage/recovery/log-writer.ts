import type { MaybePromise } from '../../base/maybe-promise.js';
import { min } from '../../base/range.js';
import { crc32 } from '../../checksums/crc32.js';
import type { Change } from '../../document/change.js';
import { Rope } from '../../document/rope.js';
import { isEncoded } from '../encoded-store.js';
import { freeSpace } from '../file-status.js';
import { writeAt } from '../positional-io.js';
import { crc32IfReadable, fingerprint } from '../save/fingerprint.js';
import { encodeFrame } from '../state-folder/frames.js';
import { createRecoveryFile, recoveryFolder } from '../state-folder/log-files.js';
import type { Store } from '../stores/store.js';
import { removeQuietly, syncFile, syncFolder } from '../sync-and-cleanup.js';
import { closeSync } from '../system-calls.js';
import { CopyQueue } from './copy-queue.js';
import {
  LOG_FORMAT,
  LOG_FORMAT_VERSION,
  WHOLE_CHECK_LIMIT,
  type LogFields,
  type LoggedSample,
} from './log-format.js';
import { PieceEncoder } from './piece-encoder.js';

const SAMPLE_SIZE = 512n;
const MAX_SAMPLES = 256;

/** An edit, an undo or a redo, and the content that it led to. */
export interface AppliedChange {
  readonly change: Change;
  readonly content: Rope;
}

/** Writes one log file: the edits since the document was last opened or saved. */
export class LogWriter {
  readonly copies = new CopyQueue((length) => length * 2n <= (freeSpace(recoveryFolder()) ?? length * 2n));
  private readonly base: Rope;
  private readonly encoder: PieceEncoder;
  private readonly sampled = new Set<bigint>();
  /** Frames that have not been written yet. They stay here through a failure, for the next try. */
  private unwritten: Buffer[] = [];
  private file: { readonly path: string; readonly descriptor: number } | undefined;
  private end = 0n;
  private syncedTo = 0n;
  private syncing: Promise<void> | undefined;
  private version: string | undefined;
  private isRemoved = false;
  private isBaseKept = false;

  constructor(
    private readonly identity: string,
    private readonly store: Store,
  ) {
    this.base = Rope.over(store.source);
    this.encoder = new PieceEncoder(store.source, this.copies);
    this.version = store.version;
    const format = { format: LOG_FORMAT, formatVersion: LOG_FORMAT_VERSION };
    this.queueFrame({
      ...format,
      identity,
      uniqueId: store.uniqueId,
      size: String(this.base.size),
      version: this.version,
    });
  }

  /** Logs a checksum or a fingerprint of the unedited file, unless another program has changed it already. */
  async describeBase(): Promise<void> {
    const { base, store } = this;
    const isSmall = base.size <= WHOLE_CHECK_LIMIT && !store.source.slow;
    const whole = isSmall ? await crc32IfReadable(base) : undefined;
    const fields = whole === undefined ? { fingerprint: await fingerprint(base) } : { checksum: whole };
    const change = await store.outsideChange?.();
    if (!change || change === 'deleted') this.queueFrame(fields);
  }

  /**
   * Copies the file into the log after it was deleted. A large file that was only renamed can be found again,
   * and is not copied.
   */
  keepBase(): void {
    const [whole] = this.base.pieces();
    const wasRenamed = this.store.isLinked && this.base.size > WHOLE_CHECK_LIMIT;
    // The bytes of a HEX file are useless without their addresses, so they are not copied.
    if (!whole || this.isBaseKept || wasRenamed || isEncoded(this.store)) return;
    this.isBaseKept = true;
    this.queueFrame({ baseAt: String(this.copies.add(whole)) });
  }

  /** Logs the changes in one frame, so that an edit of many parts is recovered whole or not at all. */
  add(unloggedChanges: readonly AppliedChange[]): void {
    const edits = unloggedChanges.map(({ change: { offset, removed, inserted }, content }) => ({
      offset: String(offset),
      removed: String(removed),
      pieces: this.encoder.encode(content.slice(offset, offset + inserted)),
    }));
    const samples = unloggedChanges.flatMap(({ change }) => this.sampleNear(change.offset));
    const { origins, blobs } = this.encoder.takeDefinitions();
    this.queueFrame({ origins, edits, witnesses: samples }, blobs);
  }

  /** Writes the queued frames without syncing, which is enough to survive a crash of this process. */
  write(): void {
    if (this.store.version !== this.version)
      this.queueFrame({ version: (this.version = this.store.version) });
    if (this.unwritten.length === 0 || this.isRemoved) return;
    this.append(Buffer.concat(this.unwritten));
    this.unwritten = [];
  }

  copyChunk(): MaybePromise<void> {
    return this.copies.step((at, bytes) => this.append(encodeFrame({ copiedAt: String(at) }, [bytes])));
  }

  /** Syncs the log, so that it survives a power cut. */
  async sync(): Promise<void> {
    while (this.syncing) await this.syncing;
    const { file, end, syncedTo } = this;
    if (!file || this.isRemoved || end === syncedTo) return;
    this.syncing = syncFile(file.descriptor).finally(() => (this.syncing = undefined));
    await this.syncing;
    if (syncedTo === 0n) await syncFolder(recoveryFolder());
    this.syncedTo = end;
  }

  remove(): void {
    const { file } = this;
    this.isRemoved = true;
    if (!file) return;
    removeQuietly(file.path);
    const close = (): void => closeSync(file.descriptor);
    if (this.syncing) this.syncing.then(close, close);
    else close();
  }

  private queueFrame(fields: LogFields, blobs?: readonly Uint8Array[]): void {
    this.unwritten.push(encodeFrame(fields, blobs));
  }

  private append(frames: Buffer): void {
    if (this.isRemoved) return;
    this.file ??= createRecoveryFile(this.identity, 'log');
    writeAt(this.file.descriptor, this.end, frames);
    this.end += BigInt(frames.length);
  }

  /**
   * A checksum of the bytes near an edit. Recovery compares it, since a device has no time stamp that shows a
   * change.
   */
  private sampleNear(near: bigint): LoggedSample[] {
    const offset = near - (near % SAMPLE_SIZE);
    if (offset >= this.base.size || this.sampled.has(offset) || this.sampled.size >= MAX_SAMPLES) return [];
    const bytes = new Uint8Array(Number(min(SAMPLE_SIZE, this.base.size - offset)));
    if (!this.base.peekInto(offset, bytes)) return [];
    this.sampled.add(offset);
    return [[String(offset), bytes.length, crc32(bytes)]];
  }
}
