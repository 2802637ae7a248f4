import type { MaybePromise } from '../../base/maybe-promise.js';
import type { StorageReader } from '../../document/generation.js';

/** What a save in place writes to: a file, a device, a remote file, a process's memory. */
export interface SaveTarget extends StorageReader {
  /** For messages. */
  readonly name: string;
  /** See `Store.identity`. Absent if nothing could be repaired after a crash, as in a process's memory. */
  readonly identity?: string;
  /** Finds its journal even after a rename. */
  readonly inode?: string;
  /** See `Store.uniqueId`. */
  readonly uniqueId?: string;
  /** A disk may return under any device name, so its journal is looked for by size and content. */
  readonly isDisk?: boolean;
  /** True if it has holes, so that its journal may take less room than its size. */
  readonly sparse?: boolean;
  /** Rewriting so many unchanged bytes between two changes costs less than a write for each. */
  readonly cheapGap?: bigint;
  currentSize(): MaybePromise<bigint>;
  /** What the store's `version` would be now. */
  currentVersion?(): MaybePromise<string>;
  /** Takes all of `bytes` by the time it is done. */
  write(offset: bigint, bytes: Uint8Array): MaybePromise<void>;
  /** Cuts off, or pads with zeros. Absent if the size is fixed. */
  resize?(size: bigint): MaybePromise<void>;
  sync(): MaybePromise<void>;
  /** Lets writes that are still on their way land or fail, so that reads show what it holds. */
  abandonWrites?(): Promise<void>;
}
