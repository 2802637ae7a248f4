import { describeError, UnreadableError } from '../../errors.js';
import { MAX_SIZE, rangeAt } from '../../range.js';
import { syncFile } from '../durable.js';
import { readAt, toPosition, writeAt } from '../positional.js';
import type { Medium } from '../save/medium.js';
import * as fs from '../system-calls.js';
import { Generation } from './generation.js';

/** The kernel reads a device by pages, so a bad sector spoils this much. */
const PAGE = 4096;

/** What Linux says about a device under /sys. A partition takes some of it from its disk. */
function attribute({ rdev }: fs.BigIntStats, ...names: string[]): bigint | undefined {
  const major = ((rdev >> 8n) & 0xfffn) | ((rdev >> 32n) & ~0xfffn);
  const minor = (rdev & 0xffn) | ((rdev >> 12n) & 0xffff_ff00n);
  for (const name of names) {
    try {
      return BigInt(fs.readFileSync(`/sys/dev/block/${major}:${minor}/${name}`, 'latin1'));
    } catch {
      continue;
    }
  }
  return undefined;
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
}

export function geometryOf(path: string): Geometry {
  const descriptor = fs.openSync(path, 'r');
  try {
    const status = fs.fstatSync(descriptor, { bigint: true });
    // The size is counted in 512 bytes, whatever the sectors are.
    const units = attribute(status, 'size');
    return {
      inode: `rdev:${status.rdev}`,
      size: units === undefined ? probeSize(descriptor) : units * 512n,
      sectorSize: Number(attribute(status, 'queue/logical_block_size', '../queue/logical_block_size') ?? 512),
      isWriteProtected: attribute(status, 'ro') === 1n,
    };
  } finally {
    fs.closeSync(descriptor);
  }
}

const devices = new Map<string, BlockDevice>();

/** A disk or a partition. Its reads go through the thread pool, as one may take seconds on a failing disk. */
export class BlockDevice implements Medium {
  private newest: Generation;
  private reader: Promise<fs.FileHandle> | undefined;
  private writer: number | undefined;

  private constructor(
    readonly name: string,
    readonly identity: string,
    readonly inode: string,
    size: bigint,
  ) {
    this.newest = new Generation(this, size);
  }

  /** One object for all who open it, so that no save pulls bytes from under another. */
  static at(name: string, path: string, { inode, size }: Geometry): BlockDevice {
    const device = devices.get(path) ?? new BlockDevice(name, path, inode, size);
    devices.set(path, device);
    if (device.generation.size !== size) device.generation.changedBeneath(size);
    return device;
  }

  get generation(): Generation {
    return (this.newest = this.newest.latest);
  }

  currentSize(): bigint {
    return this.generation.size;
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
    if (this.writer !== undefined) fs.closeSync(this.writer);
    this.writer = undefined;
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
