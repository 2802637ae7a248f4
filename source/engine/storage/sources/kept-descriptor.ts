import { HexinkError } from '../../base/errors.js';
import { inodeOf, statusOf, uniqueIdOf } from '../file-status.js';
import { closeQuietly } from '../sync-and-cleanup.js';
import { fstatSync, openSync, readlinkSync, type BigIntStats } from '../system-calls.js';

const IDLE_LIMIT = 16;

interface Slot {
  descriptor: number | undefined;
  /** The way to open it again. */
  readonly path: string;
  inode: string;
}

/** Released but still open, the oldest first. */
const idle = new Set<Slot>();
/** Released, and no longer to be found by name: closing one loses its bytes. */
const nameless = new Set<Slot>();
const collector = new FinalizationRegistry(close);

function close(slot: Slot): void {
  closeQuietly(slot.descriptor);
  slot.descriptor = undefined;
  idle.delete(slot);
  nameless.delete(slot);
}

/** Once a descriptor is closed, another file may get its inode number. */
const identify = (status: BigIntStats): string => `${inodeOf(status)} ${uniqueIdOf(status)}`;

function hasItsName({ path, inode }: Slot): boolean {
  try {
    const status = statusOf(path);
    return status !== undefined && identify(status) === inode;
  } catch {
    return false;
  }
}

function markIdle(slot: Slot): void {
  idle.add(slot);
  if (idle.size <= IDLE_LIMIT) return;
  const oldest = idle.values().next().value as Slot;
  idle.delete(oldest);
  if (hasItsName(oldest)) close(oldest);
  else nameless.add(oldest);
}

/** For when no piece of any closed file can be wanted again, as between the files of a batch run. */
export function closeReleasedDescriptors(): void {
  for (const slot of [...idle, ...nameless]) close(slot);
}

/**
 * A descriptor for reading that outlasts its users, since pieces may still point at the file. Once released it
 * is closed when it can be opened again by name, or else when nothing refers to it any more.
 */
export class KeptDescriptor {
  private readonly slot: Slot;
  private users = 1;

  constructor(descriptor: number, path: string) {
    this.slot = { descriptor, path, inode: identify(fstatSync(descriptor, { bigint: true })) };
    collector.register(this, this.slot);
  }

  get number(): number {
    const { slot } = this;
    if (slot.descriptor !== undefined) return slot.descriptor;
    if (!hasItsName(slot)) throw new HexinkError(`${slot.path} was closed, and is no longer there`);
    slot.descriptor = openSync(slot.path, 'r');
    markIdle(slot);
    return slot.descriptor;
  }

  /** Where the file is now, on a system that tells. */
  get presentPath(): string | undefined {
    try {
      return readlinkSync(`/proc/self/fd/${this.number}`);
    } catch {
      return undefined;
    }
  }

  /** Adds a user, who hands over a descriptor of the same inode. False if that may be another file by now. */
  retain(descriptor: number): boolean {
    if (this.slot.descriptor === undefined && !hasItsName(this.slot)) return false;
    close(this.slot);
    this.slot.descriptor = descriptor;
    this.users++;
    return true;
  }

  /** An overlay file system may have given the file a new inode. */
  followCopyUp(): void {
    this.slot.inode = identify(fstatSync(this.number, { bigint: true }));
  }

  /** For a file that no piece points at. */
  close(): void {
    close(this.slot);
  }

  release(): void {
    if (--this.users === 0) markIdle(this.slot);
  }
}
