import { HexinkError } from '../../base/errors.js';
import { inodeOf, statusOf, uniqueIdOf } from '../file-status.js';
import { closeQuietly } from '../sync-and-cleanup.js';
import { fstatSync, openSync, readlinkSync, type BigIntStats } from '../system-calls.js';

const IDLE_LIMIT = 16;

interface Slot {
  descriptor: number | undefined;
  /** For opening it again. */
  readonly path: string;
  inode: string;
}

/** Released but still open, the oldest first. */
const idle = new Set<Slot>();
/** Released, but deleted or renamed: they stay open, since they could not be opened again. */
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

/** Call only when no closed file will be read again, as between the files of a batch run. */
export function closeReleasedDescriptors(): void {
  for (const slot of [...idle, ...nameless]) close(slot);
}

/**
 * A descriptor for reading that stays usable after its document is closed, since pieces may still point at the
 * file. A released one may be closed and reopened by name on demand; otherwise it is closed when it is
 * garbage-collected.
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

  /** Where the file is now. Without /proc, that is known only while it has its first name. */
  get presentPath(): string | undefined {
    try {
      return readlinkSync(`/proc/self/fd/${this.number}`);
    } catch {
      return hasItsName(this.slot) ? this.slot.path : undefined;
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

  /** Closes it at once. Call only if no piece points at the file. */
  close(): void {
    close(this.slot);
  }

  release(): void {
    if (--this.users === 0) markIdle(this.slot);
  }
}
