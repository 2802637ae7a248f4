import { describeError, UnreadableError } from '../../base/errors.js';
import { MAX_SIZE, rangeAt } from '../../base/range.js';
import { chunkCache } from '../../document/chunk-cache.js';
import { Generation } from '../../document/generation.js';
import { toPosition, writeAt } from '../positional-io.js';
import type { SaveTarget } from '../save/save-target.js';
import { syncFile, closeQuietly } from '../sync-and-cleanup.js';
import * as fs from '../system-calls.js';
import { writeStamp, type DeviceInfo } from './device-info.js';
import { keptCopy } from './kept-copy.js';

/** The kernel reads a device by pages, so a bad sector spoils this much. */
const PAGE = 4096;

const devices = new Map<string, BlockDevice>();

/** A disk or a partition. Its reads go through the thread pool, as one may take seconds on a failing disk. */
export class BlockDevice implements SaveTarget {
  readonly keepCopy = keptCopy;
  readonly isDisk = true;
  uniqueId: string | undefined;
  private newest: Generation;
  private stamp: string;
  private reader: Promise<fs.FileHandle> | undefined;
  private writer: number | undefined;

  private constructor(
    readonly name: string,
    readonly identity: string,
    readonly inode: string,
    size: bigint,
  ) {
    this.newest = new Generation(this, size);
    this.stamp = writeStamp(identity);
  }

  /** One object for all who open the device, so that a save by one keeps the old bytes for the others. */
  static at(name: string, path: string, { inode, size, uniqueId }: DeviceInfo): BlockDevice {
    const device = devices.get(path) ?? new BlockDevice(name, path, inode, size);
    devices.set(path, device);
    device.uniqueId = uniqueId;
    device.detectOutsideChange();
    if (device.generation.size !== size) device.generation.markChangedOutside(size);
    return device;
  }

  get generation(): Generation {
    return (this.newest = this.newest.latest);
  }

  currentSize(): bigint {
    return this.generation.size;
  }

  detectOutsideChange(): void {
    const stamp = this.writer === undefined ? writeStamp(this.identity) : this.stamp;
    if (stamp === this.stamp) return;
    this.stamp = stamp;
    this.generation.markChangedOutside(this.generation.size);
    chunkCache.clear();
  }

  async read(offset: bigint, target: Uint8Array): Promise<void> {
    for (let done = 0; done < target.length;) {
      const at = offset + BigInt(done);
      // A failure does not say where it struck, so that is found a page at a time.
      const toPageEnd = PAGE - Number(at % BigInt(PAGE));
      const count = await this.readSome(at, target.subarray(done))
        .catch(() => this.readSome(at, target.subarray(done, done + toPageEnd)))
        .catch((error: unknown) => {
          throw new UnreadableError(rangeAt(at, toPageEnd), describeError(error));
        });
      if (count === 0)
        throw new UnreadableError({ start: at, end: MAX_SIZE }, 'the device has shrunk or gone');
      done += count;
    }
  }

  write(offset: bigint, bytes: Uint8Array): void {
    writeAt((this.writer ??= fs.openSync(this.identity, 'r+')), offset, bytes);
  }

  async sync(): Promise<void> {
    await syncFile(this.writer ?? (await this.handle()).fd);
  }

  endWriting(): void {
    if (this.writer === undefined) return;
    closeQuietly(this.writer);
    this.writer = undefined;
    this.stamp = writeStamp(this.identity);
  }

  /** Closes the device. The next read opens it again. */
  async closeReader(): Promise<void> {
    const { reader } = this;
    this.reader = undefined;
    await (await reader)?.close();
  }

  private handle(): Promise<fs.FileHandle> {
    return (this.reader ??= fs.openHandle(this.identity, 'r').catch((error: unknown) => {
      this.reader = undefined;
      throw error;
    }));
  }

  private async readSome(offset: bigint, target: Uint8Array): Promise<number> {
    return (await (await this.handle()).read(target, 0, target.length, toPosition(offset))).bytesRead;
  }
}
