import { Cancelled, HexinkError } from '../base/errors.js';
import { Job } from '../base/job.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import { formatOffset } from '../base/text/format.js';
import { addressesFrom, type AddressMap } from '../document/byte-source.js';
import type { Change } from '../document/change.js';
import { withGapsFilled } from '../document/gaps.js';
import { Generation } from '../document/generation.js';
import type { Origin } from '../document/pieces/piece.js';
import { Rope } from '../document/rope.js';
import type { EncodedStore } from '../storage/encoded-store.js';
import type { OutsideChange } from '../storage/sources/outside-change.js';
import { Spool } from '../storage/sources/spool.js';
import type { OpenOptions, SaveOptions, Store } from '../storage/stores/store.js';
import { formatOfName, isRecordFormat, type RecordFormat } from './formats.js';
import { checkGapSize, dataChunks, GAP, gapSize } from './image.js';
import {
  readRecordFile,
  sniffRecordFormat,
  USUAL_RECORD_LENGTH,
  writeRecordFile,
  type RecordFile,
} from './record-file.js';
import { ADDRESS_LIMIT, FORMAT_NAMES } from './records.js';
import { TextInput } from './text-input.js';

type FileFormat = RecordFormat | 'bin';

/** A copy of the content that depends on no other file, in which gaps are pieces of `GAP`. */
async function copyToSpool(content: Rope, job: Job): Promise<Rope> {
  const spool = new Spool();
  let copy = Rope.EMPTY;
  for await (const [offset, bytes] of dataChunks(content, job)) {
    const from = spool.size;
    spool.append(bytes);
    copy = copy.concat(Rope.over(GAP, 0n, offset - copy.size)).concat(Rope.over(spool, from));
  }
  return copy.concat(Rope.over(GAP, 0n, content.size - copy.size));
}

/** One origin for a whole rope, so that the editor can tell the file's own bytes from edits. */
function asOneOrigin(content: Rope): Origin {
  const [first] = content.pieces();
  // After a save as binary, keep the file's generation as the origin, so that undo can take snapshots of it.
  if (first?.origin instanceof Generation && first.length === content.size) return first.origin;
  return {
    size: content.size,
    read: (offset, target) => content.read(offset, target),
    gaps: (range) => content.gaps(range),
  };
}

async function read(
  file: Store,
  format: RecordFormat,
  { job = new Job(), warn }: OpenOptions,
): Promise<RecordFile> {
  const text = Rope.over(file.source);
  if (text.size === 0n) return { content: text, base: 0n, style: { recordLength: USUAL_RECORD_LENGTH } };
  return readRecordFile(new TextInput(file.name, text, job), format, job, warn);
}

/** The bytes that an Intel HEX or S-record file describes, at their addresses. */
class RecordStore implements EncodedStore {
  source: Origin;
  /** Where the last gap ends. */
  private lastStretch = 0n;

  constructor(
    private readonly file: Store,
    private readonly format: FileFormat,
    private records: RecordFile,
  ) {
    this.source = this.useContent(records.content);
  }

  get name(): string {
    return this.file.name;
  }

  get identity(): string | undefined {
    return this.file.identity;
  }

  get readOnlyReason(): string | undefined {
    return this.file.readOnlyReason;
  }

  get writeProtection(): string | undefined {
    return this.file.writeProtection;
  }

  get isDecoded(): boolean {
    return this.format !== 'bin';
  }

  get isNew(): boolean | undefined {
    return this.file.isNew;
  }

  get uniqueId(): string | undefined {
    return this.file.uniqueId;
  }

  get version(): string | undefined {
    return this.file.version;
  }

  get newFileOptions(): Store['newFileOptions'] {
    return this.file.newFileOptions;
  }

  get addresses(): AddressMap {
    return addressesFrom(this.records.base);
  }

  get status(): string | undefined {
    return this.file.status ?? (this.format === 'bin' ? undefined : FORMAT_NAMES[this.format]);
  }

  checkEdit({ offset, removed, inserted }: Change): void {
    if (removed !== inserted && offset < this.lastStretch) {
      const address = formatOffset(this.addresses.toAddress(this.lastStretch));
      throw new HexinkError(
        `this would move the records at ${address} to other addresses; overwrite instead`,
      );
    }
    if (this.records.base + offset + inserted > ADDRESS_LIMIT) {
      throw new HexinkError('the addresses of records end at 0xffffffff');
    }
  }

  async encode(content: Rope, name: string, job: Job): Promise<Rope> {
    return this.encodeAs(this.formatFor(name), await copyToSpool(content, job), job);
  }

  withFile(file: Store): Store {
    return new RecordStore(file, this.formatFor(file.name), this.records);
  }

  async save(content: Rope, options: SaveOptions, job: Job): Promise<void> {
    if (!this.file.save) throw new HexinkError(`${this.name} cannot be written back; use save PATH`);
    const copy = await copyToSpool(content, job);
    await this.file.save(await this.encodeAs(this.format, copy, job), { ...options, window: undefined }, job);
    // A binary has its gaps filled, so read it back: the recovery log must match what the next run finds in the
    // file.
    this.source = this.useContent(this.isDecoded ? copy : Rope.over(this.file.source));
  }

  outsideChange(): MaybePromise<OutsideChange | undefined> {
    return this.file.outsideChange?.();
  }

  async reload(job: Job): Promise<void> {
    const { file, format, records } = this;
    await file.reload?.(job);
    this.records =
      format === 'bin' ? { ...records, content: Rope.over(file.source) } : await read(file, format, { job });
    this.source = this.useContent(this.records.content);
  }

  close(): Promise<void> | void {
    return this.file.close?.();
  }

  /** Another extension asks for another format. */
  private formatFor(name: string): FileFormat {
    const named = formatOfName(name);
    if (named === formatOfName(this.name)) return this.format;
    return named === 'bin' || isRecordFormat(named) ? named : this.format;
  }

  private async encodeAs(format: FileFormat, content: Rope, job: Job): Promise<Rope> {
    if (format === 'bin') {
      checkGapSize(this.name, gapSize(content), content.size);
      return withGapsFilled(content);
    }
    const text = new Spool();
    await writeRecordFile(
      { ...this.records, content },
      format,
      (chunk) => text.append(Buffer.from(chunk)),
      job,
    );
    return Rope.over(text);
  }

  private useContent(content: Rope): Origin {
    this.records = { ...this.records, content };
    let offset = (this.lastStretch = 0n);
    for (const { origin, length } of content.pieces()) {
      offset += length;
      if (origin === GAP) this.lastStretch = offset;
    }
    return asOneOrigin(content);
  }
}

/**
 * Opens what the text in `file` describes. Unless `options.format` insists, a file that does not begin like
 * records is returned as it is.
 */
export async function openRecordStore(file: Store, options: OpenOptions): Promise<Store> {
  const format = isRecordFormat(options.format)
    ? options.format
    : await sniffRecordFormat(Rope.over(file.source));
  if (!format) return file;
  try {
    return new RecordStore(file, format, await read(file, format, options));
  } catch (error) {
    await file.close?.();
    if (!(error instanceof HexinkError) || error instanceof Cancelled) throw error;
    throw new HexinkError(`${error.message}; --format bin opens the text itself`);
  }
}
