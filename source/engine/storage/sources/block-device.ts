import { chunkCache } from '../../document/chunk-cache.js';
import { describeError, UnreadableError } from '../../errors.js';
import { MAX_SIZE, rangeAt } from '../../range.js';
import { syncFile } from '../durable.js';
import { statusOf, uniqueIdOf } from '../file-status.js';
import { readAt, toPosition, writeAt } from '../positional.js';
import type { Medium } from '../save/medium.js';
import * as fs from '../system-calls.js';
import { Generation } from './generation.js';

/** The kernel reads a device by pages, so a bad sector spoils this much. */
const PAGE = 4096;

/** What Linux says about a device under /sys. A partition takes some of it from its disk. */
function attribute({ rdev }: fs.BigIntStats, ...names: string[]): string | undefined {
  const major = ((rdev >> 8n) & 0xfffn) | ((rdev >> 32n) & ~0xfffn);
  const minor = (rdev & 0xffn) | ((rdev >> 12n) & 0xffff_ff00n);
  for (const name of names) {
    try {
      return fs.readFileSync(`/sys/dev/block/${major}:${minor}/${name}`, 'utf8').trim();
    } catch {
      continue;
    }
  }
  return undefined;
}

const orOfItsDisk = (...names: string[]): string[] => [...names, ...names.map((name) => `../${name}`)];

function idOfImage(path: string | undefined): string | undefined {
  try {
    return path && uniqueIdOf(statusOf(path)!);
  } catch {
    return undefined;
  }
}

/** What tells the disk from another of its kind, under any name. A card reader gives its own. */
function serialOf(status: fs.BigIntStats): string | undefined {
  const serial =
    idOfImage(attribute(status, ...orOfItsDisk('loop/backing_file'))) ??
    attribute(status, ...orOfItsDisk('wwid', 'device/wwid', 'serial', 'device/serial', 'dm/uuid'));
  return serial ? `${serial}+${attribute(status, 'start', 'loop/offset') ?? 0}` : undefined;
}

const SECTORS_WRITTEN = 6;
const SECTORS_DISCARDED = 13;

/** Differs after a write: the node's time at once, and the kernel's counts once it has reached the disk. */
function signsOfWriting(path: string): string {
  try {
    const status = fs.statSync(path, { bigint: true });
    const counts = attribute(status, 'stat')?.split(/\s+/) ?? [];
    const medium = attribute(status, ...orOfItsDisk('diskseq'));
    return [status.mtimeNs, counts[SECTORS_WRITTEN], counts[SECTORS_DISCARDED], medium].join();
  } catch {
    return 'gone';
  }
}

/** For where there is no /sys: bisects for the first offset that gives no byte. */
export function probeSize(descriptor: number): bigint {
  const holdsByte = (offset: bigint): boolean => {
    try {
      return readAt(descriptor, offset, new Uint8Array(1)) > 0;
    } catch {
      return false;
    }
  };
  let size = 0n;
  for (let step = 1n << 52n; step > 0n; step >>= 1n) if (holdsByte(size + step - 1n)) size += step;
  return size;
}

export interface Geometry {
  /** The same under every name of the device. */
  readonly inode: string;
  readonly size: bigint;
  readonly sectorSize: number;
  readonly isWriteProtected: boolean;
  readonly uniqueId: string | undefined;
}

export function geometryOf(path: string): Geometry {
  const descriptor = fs.openSync(path, 'r');
  try {
    const status = fs.fstatSync(descriptor, { bigint: true });
    // The size is counted in 512 bytes, whatever the sectors are.
    const units = attribute(status, 'size');
    return {
      inode: `rdev:${status.rdev}`,
      size: units === undefined ? probeSize(descriptor) : BigInt(units) * 512n,
      sectorSize: Number(attribute(status, 'queue/logical_block_size', '../queue/logical_block_size') ?? 512),
      isWriteProtected: attribute(status, 'ro') === '1',
      uniqueId: serialOf(status),
    };
  } finally {
    fs.closeSync(descriptor);
  }
}

const devices = new Map<string, BlockDevice>();

/** A disk or a partition. Its reads go through the thread pool, as one may take seconds on a failing disk. */
export class BlockDevice implements Medium {
  readonly isDisk = true;
  uniqueId: string | undefined;
  private newest: Generation;
  private signs: string;
  private reader: Promise<fs.FileHandle> | undefined;
  private writer: number | undefined;

  private constructor(
    readonly name: string,
    readonly identity: string,
    readonly inode: string,
    size: bigint,
  ) {
    this.newest = new Generation(this, size);
    this.signs = signsOfWriting(identity);
  }

  /** One object for all who open it, so that no save pulls bytes from under another. */
  static at(name: string, path: string, { inode, size, uniqueId }: Geometry): BlockDevice {
    const device = devices.get(path) ?? new BlockDevice(name, path, inode, size);
    devices.set(path, device);
    device.uniqueId = uniqueId;
    device.noticeChange();
    if (device.generation.size !== size) device.generation.changedBeneath(size);
    return device;
  }

  get generation(): Generation {
    return (this.newest = this.newest.latest);
  }

  currentSize(): bigint {
    return this.generation.size;
  }

  noticeChange(): void {
    const signs = this.writer === undefined ? signsOfWriting(this.identity) : this.signs;
    if (signs === this.signs) return;
    this.signs = signs;
    this.generation.changedBeneath(this.generation.size);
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
    fs.closeSync(this.writer);
    this.writer = undefined;
    this.signs = signsOfWriting(this.identity);
  }

  /** Lets go of the device, until it is next read. */
  async rest(): Promise<void> {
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
