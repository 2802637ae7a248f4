import type { Job } from '../../base/job.js';
import { rangeAt, type Range } from '../../base/range.js';
import { Splice } from '../../document/change.js';
import type { Document } from '../../document/document.js';
import { lostBytes } from '../../document/generation.js';
import type { Origin } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';
import { isEncoded } from '../encoded-store.js';
import { crc32IfReadable, fingerprint } from '../save/fingerprint.js';
import { FileSource } from '../sources/file-source.js';
import { KeptDescriptor } from '../sources/kept-descriptor.js';
import { readFrame } from '../state-folder/frames.js';
import type { StateFile } from '../state-folder/state-files.js';
import type { Store } from '../stores/store.js';
import { fstatSync, openSync } from '../system-calls.js';
import {
  COPIES,
  DEVICE_VERSION,
  LOG_FORMAT,
  LOG_FORMAT_VERSION,
  withoutChangeTime,
  type LogFields,
  type LoggedPiece,
} from './log-format.js';
import { REVIVERS } from './revivers.js';

const NOT_COPIED = 'they had not reached the recovery log when the run was cut off';

/**
 * Whether a log applies to a file. `changed`: the file differs from the one that was edited. `shorter`: it is
 * also too short to force the edits onto.
 */
export type LogFit = 'fits' | 'changed' | 'shorter' | 'unreadable';

/** A recovery log that a crashed or killed run left, read up to its last whole frame. */
export class PendingLog {
  /** True if something follows the last whole frame. */
  isCutShort = false;
  /** True if the edits that were applied hold bytes that the log lacks. */
  hasGaps = false;
  private readonly frames: { fields: LogFields; blob: Buffer }[] = [];
  private readonly copied: { at: bigint; from: Range }[] = [];

  private constructor(
    readonly file: StateFile,
    readonly written: Date,
    private readonly source: FileSource,
    /** Call only if the edits were not applied. */
    readonly close: () => void,
  ) {}

  static async read(file: StateFile, job: Job): Promise<PendingLog> {
    const kept = new KeptDescriptor(openSync(file.path, 'r'), file.path);
    const { size, mtime } = fstatSync(kept.number, { bigint: true });
    // The descriptor stays open: recovered pieces go on reading the log after it is deleted.
    const log = new PendingLog(file, mtime, new FileSource(kept, size), () => kept.close());
    let end = 0n;
    for (let frame; (frame = readFrame<LogFields>(kept.number, end, size)); end = frame.end) {
      await job.checkpoint(end, size);
      const { fields, blob } = frame;
      const from = { start: frame.end - BigInt(blob.length), end: frame.end };
      if (fields.copiedAt === undefined) log.frames.push(frame);
      else log.copied.push({ at: BigInt(fields.copiedAt), from });
    }
    log.isCutShort = end < size;
    return log;
  }

  get editCount(): number {
    return this.all('edits').flat().length;
  }

  get describesContent(): boolean {
    return this.all('checksum').length + this.all('fingerprint').length > 0;
  }

  /** True if the edits were made to a file that no longer exists. */
  isForDeletedFile(store: Store): boolean {
    return store.isNew === true && !isEncoded(store) && this.baseSize > 0n;
  }

  /** True if its file was deleted under the editor, and the log has a copy of it. */
  get hasBase(): boolean {
    return this.all('baseAt').length > 0;
  }

  async fit(store: Store): Promise<LogFit> {
    const [{ format, formatVersion, size } = {}] = this.frames.map(({ fields }) => fields);
    const kinds = this.all('origins').flatMap((origins) => origins.map(({ kind }) => kind));
    const isKnown = format === LOG_FORMAT && formatVersion === LOG_FORMAT_VERSION;
    if (!isKnown || this.editCount === 0 || !kinds.every((kind) => REVIVERS.has(kind))) return 'unreadable';
    if (this.isForDeletedFile(store)) return 'fits';
    if (store.source.size < BigInt(size!)) return 'shorter';
    return store.source.size === BigInt(size!) && (await this.matchesBase(store)) ? 'fits' : 'changed';
  }

  /** Makes the edits again, as one undo step, on a document that has none. Returns where the last began. */
  applyTo(document: Document, overOwnBase: boolean): bigint {
    const copies = this.copies();
    const hasNoFile = overOwnBase || this.isForDeletedFile(document.store);
    const base = hasNoFile ? this.copiedBase(copies) : Rope.over(document.store.source);
    const origins = [base, copies];
    const rope = (pieces: readonly LoggedPiece[]): Rope =>
      pieces.reduce((whole, [number, first, count]) => {
        const [start, length] = [BigInt(first), BigInt(count)];
        const part = origins[number]!.slice(start, start + length);
        if (number === COPIES) this.hasGaps ||= part.size < length || this.isPartlyLost(part);
        return whole.concat(part).concat(lostBytes(length - part.size, NOT_COPIED));
      }, Rope.EMPTY);

    const group = {};
    if (hasNoFile) document.splice(0n, document.size, base, group);
    let last = 0n;
    for (const { fields, blob } of this.frames) {
      let used = 0;
      for (const { kind, settings, blobs, inputs } of fields.origins ?? []) {
        const bytes = blobs.map((length) => blob.subarray(used, (used += length)));
        const origin: Origin = REVIVERS.get(kind)!.revive({
          kind,
          settings,
          blobs: bytes,
          inputs: inputs.map(rope),
        });
        origins.push(Rope.over(origin));
      }
      for (const { offset, removed, pieces } of fields.edits ?? []) {
        const inserted = rope(pieces);
        document.apply(new Splice((last = BigInt(offset)), BigInt(removed), inserted.size), inserted, group);
      }
    }
    return last;
  }

  private get baseSize(): bigint {
    return BigInt(this.all('size')[0] ?? 0);
  }

  private copiedBase(copies: Rope): Rope {
    const [at] = this.all('baseAt').map(BigInt);
    const known = at === undefined ? Rope.EMPTY : copies.slice(at, at + this.baseSize);
    const base = known.concat(lostBytes(this.baseSize - known.size, NOT_COPIED));
    this.hasGaps ||= this.isPartlyLost(base);
    return base;
  }

  private hasVersionOf({ identity, version }: Store): boolean {
    const wasRenamed = this.all('identity')[0] !== identity;
    const compared = (text: string): string => (wasRenamed ? withoutChangeTime(text) : text);
    return version === undefined || this.all('version').map(compared).includes(compared(version));
  }

  private all<Key extends keyof LogFields>(key: Key): NonNullable<LogFields[Key]>[] {
    return this.frames.map(({ fields }) => fields[key]).filter((value) => value !== undefined);
  }

  private async matchesBase(store: Store): Promise<boolean> {
    const base = Rope.over(store.source);
    const [uniqueId = store.uniqueId] = this.all('uniqueId');
    if (store.version === DEVICE_VERSION && uniqueId !== (store.uniqueId ?? uniqueId)) return false;
    const [whole] = this.all('checksum');
    if (whole !== undefined) return whole === (await crc32IfReadable(base));
    if (!this.hasVersionOf(store)) return false;
    for (const [offset, length, sum] of this.all('witnesses').flat()) {
      const { start, end } = rangeAt(BigInt(offset), length);
      if (sum !== (await crc32IfReadable(base.slice(start, end)))) return false;
    }
    const [sampled] = this.all('fingerprint');
    return sampled === undefined || sampled === (await fingerprint(base));
  }

  private copies(): Rope {
    let copies = Rope.EMPTY;
    for (const { at, from } of this.copied.toSorted((a, b) => Number(a.at - b.at))) {
      const before = copies.slice(0n, at).concat(lostBytes(at - copies.size, NOT_COPIED));
      copies = before.concat(Rope.over(this.source, from.start, from.end - from.start));
    }
    return copies;
  }

  private isPartlyLost(copy: Rope): boolean {
    return [...copy.pieces()].some(({ origin }) => origin !== this.source);
  }
}
