import { posix } from 'node:path';
import { min } from '../../base/range.js';
import { outsideChangeError } from '../sources/outside-change.js';
import { RAW_FLASH_MAJOR } from '../sources/raw-flash.js';
import {
  SECTOR,
  FileType,
  typeOf,
  type Attributes,
  type RemoteClient,
  type RemoteHandle,
} from './remote-client.js';
import { readKernelText } from './remote-stream.js';
import { RemoteTarget, type RemotePlace } from './remote-target.js';
import { isSameByInode, looksIdentical } from './same-file.js';

/** The search for the end asks about so many places at once, within 2^44 sectors. */
const [WAYS, FIRST_STEP] = [16n, SECTOR << 40n];

export interface DiskFacts {
  readonly size: bigint;
  readonly sectorSize: number;
  readonly isWriteProtected: boolean;
}

/** SFTP tells no device numbers, so there it goes by the name. */
export function isRawFlash(path: string, attributes: Attributes): boolean {
  if (typeOf(attributes) !== FileType.character) return false;
  return attributes.device?.[0] === RAW_FLASH_MAJOR || /\/mtd\/?\d+(ro)?$/.test(path);
}

export const isDisk = (path: string, attributes: Attributes): boolean =>
  typeOf(attributes) === FileType.block || isRawFlash(path, attributes);

async function hasSize(device: RemoteHandle, size: bigint): Promise<boolean> {
  const [hasLast, hasMore] = await Promise.all([
    size === 0n || device.reaches(size - SECTOR),
    device.reaches(size),
  ]);
  return hasLast && !hasMore;
}

async function searchForSize(device: RemoteHandle): Promise<bigint> {
  let size = 0n;
  for (let step = FIRST_STEP; step >= SECTOR; step /= WAYS) {
    const ends = Array.from({ length: Number(WAYS) - 1 }, (_, index) => size + BigInt(index + 1) * step);
    const reached = await Promise.all(ends.map((end) => device.reaches(end - SECTOR)));
    size = ends[reached.lastIndexOf(true)] ?? size;
  }
  if (size >= FIRST_STEP * (WAYS - 1n)) throw new Error('the device seems to have no end');
  return size;
}

/** What /sys says may be of another device with that name, and counts only if the size proves right. */
async function factsOf(
  client: RemoteClient,
  opening: Promise<RemoteHandle>,
  path: string,
  attributes: Attributes,
): Promise<DiskFacts> {
  const [name, isFlash] = [posix.basename(path), isRawFlash(path, attributes)];
  const folder = isFlash
    ? `/sys/class/mtd/${name.replace(/ro$/, '')}`
    : attributes.device
      ? `/sys/dev/block/${attributes.device.join(':')}`
      : `/sys/class/block/${name}`;
  const numberIn = async (file: string): Promise<bigint | undefined> => {
    const text = await readKernelText(client, `${folder}/${file}`);
    return text && /^\d+\n?$/.test(text) ? BigInt(text) : undefined;
  };
  const [device, units, readOnly, ownSector, disksSector] = await Promise.all([
    opening,
    ...['size', 'ro', 'queue/logical_block_size', '../queue/logical_block_size'].map(numberIn),
  ]);
  const size = units === undefined || isFlash ? units : units * SECTOR;
  if (size === undefined || size % SECTOR !== 0n || !(await hasSize(device, size)))
    return { size: await searchForSize(device), sectorSize: Number(SECTOR), isWriteProtected: false };
  return { size, sectorSize: Number(ownSector ?? disksSector ?? SECTOR), isWriteProtected: readOnly === 1n };
}

/** A block device or raw flash on a server. */
export class RemoteDisk extends RemoteTarget {
  readonly isDisk = true;

  /** One object for all who open the device, so that a save by one keeps the old bytes for the others. */
  static async open(place: RemotePlace, attributes: Attributes): Promise<[RemoteDisk, DiskFacts]> {
    const { disks, client } = place.session;
    const disk = disks.get(place.path) ?? new RemoteDisk(place, 0n);
    disks.set(place.path, disk);
    // The name may stand for another device by now.
    disk.releaseHandle();
    const facts = await factsOf(client, disk.reader(), place.path, attributes);
    if (facts.size === 0n) throw new Error('the device holds no medium');
    if (facts.size !== disk.generation.size) disk.markChangedOutside(facts.size);
    return [disk, facts];
  }

  currentSize(): Promise<bigint> {
    return Promise.resolve(this.generation.size);
  }

  /** After a lost connection, and perhaps a restart, its name may lead to another device or to none. */
  async checkIsPresent(): Promise<void> {
    const { session, path } = this.place;
    const attributes = await session.client.stat(path);
    if (!attributes || !isDisk(path, attributes)) throw new Error('the device has gone');
    if (!(await hasSize(await this.reader(), this.generation.size)))
      throw new Error('the device has another size now');
  }

  /** It or one of its partitions, as far as /proc tells. */
  async isMounted(): Promise<boolean> {
    const mounts = await readKernelText(this.place.session.client, '/proc/mounts');
    const { path } = this.place;
    const partition = /\d$/.test(path) ? /^(p\d+)? / : /^\d* /;
    return (mounts ?? '')
      .split('\n')
      .some((line) => line.startsWith(path) && partition.test(line.slice(path.length)));
  }

  protected async checkIsWritten(written: RemoteHandle): Promise<void> {
    const held = await this.reader();
    const [ours, theirs] = await Promise.all([held.stat(), written.stat()]);
    if (!(isSameByInode(ours, [theirs]) ?? (await looksIdentical(held, [written], this.generation.size))))
      throw outsideChangeError(this.name, 'replaced');
  }

  /** A seek past the end fails, and makes BusyBox's dd read the whole device instead. */
  protected override async fetch(offset: bigint, target: Uint8Array): Promise<number> {
    const length = Number(min(BigInt(target.length), this.generation.size - offset));
    return length > 0 ? super.fetch(offset, target.subarray(0, length)) : 0;
  }
}
