import { HexinkError } from '../../base/errors.js';
import { inodeOf, isSparse, uniqueIdOf, versionOf } from '../file-status.js';
import { toPosition, writeAt } from '../positional-io.js';
import type { OpenFile } from '../sources/open-file.js';
import { syncFile, closeQuietly } from '../sync-and-cleanup.js';
import * as fs from '../system-calls.js';
import type { SaveTarget } from './save-target.js';

const SPECIAL_BITS = 0o6000;

/** A regular file as a save sees it. It is opened for writing only when need be, and until `close`. */
export class FileSaveTarget implements SaveTarget {
  readonly sparse: boolean;
  private readonly mode: number;
  private writer: number | undefined;

  constructor(
    readonly name: string,
    readonly identity: string,
    private readonly file: OpenFile,
  ) {
    this.sparse = isSparse(file.status);
    this.mode = Number(file.status.mode) & 0o7777;
  }

  get uniqueId(): string | undefined {
    return uniqueIdOf(this.file.currentStatus());
  }

  get inode(): string {
    return inodeOf(this.file.status);
  }

  /** True if a write has cleared the set-user-ID or set-group-ID bit for good. */
  get hasLostMode(): boolean {
    return (Number(this.file.currentStatus().mode) & 0o7777) !== this.mode;
  }

  openForWriting(): number {
    if (this.writer !== undefined) return this.writer;
    const descriptor = fs.openSync(this.identity, 'r+');
    const opened = inodeOf(fs.fstatSync(descriptor, { bigint: true }));
    if (opened === inodeOf(this.file.currentStatus())) return (this.writer = descriptor);
    fs.closeSync(descriptor);
    throw new HexinkError(`${this.name} was replaced by another program`);
  }

  currentSize(): bigint {
    return this.file.currentStatus().size;
  }

  currentVersion(): string {
    return versionOf(this.file.currentStatus());
  }

  read(offset: bigint, target: Uint8Array): void {
    this.file.read(offset, target);
  }

  write(offset: bigint, bytes: Uint8Array): void {
    writeAt(this.openForWriting(), offset, bytes);
  }

  resize(size: bigint): void {
    fs.ftruncateSync(this.openForWriting(), toPosition(size));
  }

  sync(): Promise<void> {
    const descriptor = this.writer ?? this.file.descriptor.number;
    if (this.mode & SPECIAL_BITS) this.restoreMode(descriptor);
    return syncFile(descriptor);
  }

  close(): void {
    closeQuietly(this.writer);
    this.writer = undefined;
  }

  /** A write clears the set-user-ID and set-group-ID bits, and only the owner may set them again. */
  private restoreMode(descriptor: number): void {
    if ([0, fs.fstatSync(descriptor).uid].includes(process.geteuid?.() ?? -1))
      fs.fchmodSync(descriptor, this.mode);
  }
}
