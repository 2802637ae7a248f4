import { MAX_SIZE, type Range } from '../../base/range.js';
import { chunkCache } from '../../document/chunk-cache.js';
import { Generation, type PrivateFile, type StorageReader } from '../../document/generation.js';
import { inodeOf, isSparse, wasWritten } from '../file-status.js';
import { closeQuietly } from '../sync-and-cleanup.js';
import { fstatSync, openSync, type BigIntStats } from '../system-calls.js';
import { FileSource } from './file-source.js';
import { keptCopy } from './kept-copy.js';
import { KeptDescriptor } from './kept-descriptor.js';

/** In a smaller file, reading the holes is quicker than asking where they are. */
const ASK_FOR_HOLES_FROM = 64n << 20n;

const byInode = new Map<string, WeakRef<OpenFile>>();
const collector = new FinalizationRegistry((inode: string) => {
  if (!byInode.get(inode)?.deref()) byInode.delete(inode);
});

/**
 * One inode and its generations. All who open it share this, so that a save by one keeps the old bytes for the
 * others.
 */
export class OpenFile implements StorageReader {
  readonly keepCopy = keptCopy;
  private readonly source: FileSource;
  private newest: Generation;
  private isBeingWritten = false;
  private path: string | undefined;
  private knownHoles: { readonly at: BigIntStats; readonly ranges: readonly Range[] } | undefined;

  private constructor(
    readonly descriptor: KeptDescriptor,
    /** As of the latest generation. */
    public status: BigIntStats,
  ) {
    this.source = new FileSource(descriptor, MAX_SIZE);
    this.newest = new Generation(this, status.size);
    this.path = descriptor.presentPath;
  }

  /** Takes a descriptor over. Each call is matched by one `descriptor.release()`. */
  static take(descriptor: number, path: string): OpenFile {
    const status = fstatSync(descriptor, { bigint: true });
    const inode = inodeOf(status);
    const known = byInode.get(inode)?.deref();
    if (known?.descriptor.retain(descriptor)) {
      known.refresh();
      return known;
    }
    const file = new OpenFile(new KeptDescriptor(descriptor, path), status);
    byInode.set(inode, new WeakRef(file));
    collector.register(file, inode);
    return file;
  }

  get generation(): Generation {
    return this.newest;
  }

  currentStatus(): BigIntStats {
    return fstatSync(this.descriptor.number, { bigint: true });
  }

  read(offset: bigint, target: Uint8Array): void {
    this.source.read(offset, target);
  }

  openAgain(): PrivateFile {
    const descriptor = openSync(`/dev/fd/${this.descriptor.number}`, 'r');
    return { descriptor, close: () => closeQuietly(descriptor) };
  }

  async holes(): Promise<readonly Range[]> {
    const now = this.currentStatus();
    // After another program's write, report no holes: a truncated end would be taken for zeros.
    if (now.size < ASK_FOR_HOLES_FROM || !isSparse(now) || wasWritten(this.status, now)) return [];
    if (!this.knownHoles || wasWritten(this.knownHoles.at, now)) {
      const { findHoles } = await import('./find-holes.js');
      this.knownHoles = { at: now, ranges: findHoles(this.descriptor.number) };
    }
    return this.knownHoles.ranges;
  }

  /** Starts a new generation if anyone else has written to the file. */
  refresh(): void {
    if (this.isBeingWritten) return;
    const now = this.currentStatus();
    const before = this.wasRenamed(now) ? { ...this.status, ctimeNs: now.ctimeNs } : this.status;
    if (wasWritten(before, now) || now.size !== this.newest.size) {
      this.newest = this.newest.markChangedOutside(now.size);
      chunkCache.clear();
    }
    this.status = now;
  }

  detectOutsideChange(): void {
    try {
      this.refresh();
    } catch {
      // The file was closed and then deleted. Reads report that.
    }
  }

  /**
   * Call just after opening it for writing. An overlay file system then copies a lower layer's file up, which
   * gives it a new change time and perhaps a new inode, though no byte has changed. Returns its status.
   */
  followCopyUp(): BigIntStats {
    const now = this.currentStatus();
    if (now.size !== this.status.size || now.mtimeNs !== this.status.mtimeNs) return this.status;
    byInode.set(inodeOf(now), new WeakRef(this));
    this.descriptor.followCopyUp();
    return (this.status = now);
  }

  /** Writes from here to `endWriting` are our own save's, and do not count as outside changes. */
  beginWriting(): void {
    this.isBeingWritten = true;
  }

  endWriting(): void {
    if (!this.isBeingWritten) return;
    this.isBeingWritten = false;
    this.status = this.currentStatus();
    this.newest = this.newest.latest;
  }

  /** A rename moves the change time too. */
  private wasRenamed({ ctimeNs }: BigIntStats): boolean {
    if (ctimeNs === this.status.ctimeNs) return false;
    const former = this.path;
    this.path = this.descriptor.presentPath;
    return this.path !== former;
  }
}
