// What the system tells of a block device: its size, its identity, and whether it has been written to.
import { errorCode } from '../../base/errors.js';
import { statusOf, uniqueIdOf } from '../file-status.js';
import { readAt } from '../positional-io.js';
import { closeQuietly } from '../sync-and-cleanup.js';
import * as fs from '../system-calls.js';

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

const imageOf = (status: fs.BigIntStats): string | undefined =>
  attribute(status, ...orOfItsDisk('loop/backing_file'));

/** The file behind a loop device, or behind a partition of one. */
export function imageBehind(device: string): string | undefined {
  const status = statusOf(device);
  return status && imageOf(status);
}

function idOfImage(path: string | undefined): string | undefined {
  try {
    return path && uniqueIdOf(statusOf(path)!);
  } catch {
    return undefined;
  }
}

/** A serial number for the disk, plus the partition's start. For a memory card it is the card reader's. */
function serialOf(status: fs.BigIntStats): string | undefined {
  const serial =
    idOfImage(imageOf(status)) ??
    attribute(status, ...orOfItsDisk('wwid', 'device/wwid', 'serial', 'device/serial', 'dm/uuid'));
  return serial ? `${serial}+${attribute(status, 'start', 'loop/offset') ?? 0}` : undefined;
}

const SECTORS_WRITTEN = 6;
const SECTORS_DISCARDED = 13;

/** Differs after a write: the node's time at once, and the kernel's counts once it has reached the disk. */
export function writeStamp(path: string): string {
  try {
    const status = fs.statSync(path, { bigint: true });
    const counts = attribute(status, 'stat')?.split(/\s+/) ?? [];
    const diskSequence = attribute(status, ...orOfItsDisk('diskseq'));
    return [status.mtimeNs, counts[SECTORS_WRITTEN], counts[SECTORS_DISCARDED], diskSequence].join();
  } catch {
    return 'gone';
  }
}

/** For where there is no /sys: bisects for the first offset that gives no byte. */
export function probeSize(descriptor: number): bigint {
  const probe = (offset: bigint): 'byte' | 'end' | 'error' => {
    try {
      return readAt(descriptor, offset, new Uint8Array(1)) > 0 ? 'byte' : 'end';
    } catch {
      return 'error';
    }
  };
  // On Linux an error is a bad sector. Other systems also give one well past the end.
  const within = process.platform === 'linux' ? ['byte', 'error'] : ['byte'];
  let size = 0n;
  for (let step = 1n << 52n; step > 0n; step >>= 1n)
    if (within.includes(probe(size + step - 1n))) size += step;
  if (probe(size) !== 'end') throw new Error('its size cannot be told, since reading it fails');
  return size;
}

/** For where there is no /sys: Linux refuses even a write of no bytes. */
export function refusesWrites(path: string): boolean {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, 'r+');
    fs.writeSync(descriptor, new Uint8Array());
    return false;
  } catch (error) {
    return errorCode(error) === 'EROFS' || (descriptor !== undefined && errorCode(error) === 'EPERM');
  } finally {
    closeQuietly(descriptor);
  }
}

export interface DeviceInfo {
  /** The same under every name of the device. */
  readonly inode: string;
  readonly size: bigint;
  readonly sectorSize: number;
  /** Undefined without /sys. */
  readonly isWriteProtected: boolean | undefined;
  readonly uniqueId: string | undefined;
}

export function deviceInfoOf(path: string): DeviceInfo {
  const descriptor = fs.openSync(path, 'r');
  try {
    const status = fs.fstatSync(descriptor, { bigint: true });
    // The size is counted in 512 bytes, whatever the sectors are.
    const units = attribute(status, 'size');
    const protection = attribute(status, 'ro');
    return {
      inode: `rdev:${status.rdev}`,
      size: units === undefined ? probeSize(descriptor) : BigInt(units) * 512n,
      sectorSize: Number(attribute(status, 'queue/logical_block_size', '../queue/logical_block_size') ?? 512),
      isWriteProtected: protection === undefined ? undefined : protection === '1',
      uniqueId: serialOf(status),
    };
  } finally {
    fs.closeSync(descriptor);
  }
}
