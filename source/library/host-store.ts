import { describeError, HexinkError, UnreadableError } from '../engine/base/errors.js';
import type { Job } from '../engine/base/job.js';
import { tryCatch, type MaybePromise } from '../engine/base/maybe-promise.js';
import { MAX_SIZE, rangeAt } from '../engine/base/range.js';
import { ChunkCache } from '../engine/document/chunk-cache.js';
import { Generation } from '../engine/document/generation.js';
import type { Rope } from '../engine/document/rope.js';
import type { SaveTarget } from '../engine/storage/save/save-target.js';
import type { SaveOptions, Store } from '../engine/storage/stores/store.js';
import type { AddressMap, ByteSource } from './types.js';

/** Foreign code may fail in any way, or return any kind of promise. */
function call(work: () => unknown, failure: (cause: string) => Error): MaybePromise<void> {
  return tryCatch(
    () => {
      const result = work() as PromiseLike<void> | undefined;
      return typeof result?.then === 'function' ? Promise.resolve(result) : undefined;
    },
    (error) => {
      throw failure(describeError(error));
    },
  );
}

function saveTargetOf(host: ByteSource, name: string): SaveTarget {
  return {
    name,
    slow: host.slow,
    currentSize: () => host.size,
    read: (offset, target) =>
      call(
        () => host.read(offset, target),
        (cause) => new UnreadableError(rangeAt(offset, target.length), cause),
      ),
    write: (offset, bytes) =>
      call(
        () => host.write!(offset, bytes.slice()),
        (cause) => new HexinkError(`cannot save ${name}: ${cause}`),
      ),
    sync: () => undefined,
  };
}

/** A caller's own source. */
export class HostStore implements Store {
  source!: Generation;
  readonly forbidsReadAhead = true;
  readonly addresses: AddressMap | undefined;
  readonly fixedSizeReason: string | undefined;
  readonly save: Store['save'];
  private readonly target: SaveTarget;
  private readonly cache: ChunkCache | undefined;

  constructor(
    private readonly host: ByteSource,
    readonly name: string,
  ) {
    if (typeof host?.read !== 'function') {
      throw new HexinkError('give a path, a Uint8Array, or a source with a size and a read function');
    }
    const isWritable = host.write !== undefined;
    this.target = saveTargetOf(host, name);
    this.addresses = host.addresses;
    this.fixedSizeReason = isWritable || host.addresses ? `the size of ${name} is fixed` : undefined;
    this.save = isWritable ? (content, options, job) => this.writeBack(content, options, job) : undefined;
    this.cache = host.cacheSize === undefined ? undefined : ChunkCache.ofSize(host.cacheSize);
    this.adopt(new Generation(this.target, this.checkedSize()));
  }

  reload(): Promise<void> {
    return Promise.resolve(this.adopt(this.source.markChangedOutside(this.checkedSize())));
  }

  private async writeBack(content: Rope, options: SaveOptions, job: Job): Promise<void> {
    const { saveInPlace } = await import('../engine/storage/save/in-place.js');
    this.adopt(await saveInPlace(this.target, this.source, content, options, job));
  }

  private adopt(generation: Generation): void {
    this.source = Object.assign(generation, { cache: this.cache });
  }

  private checkedSize(): bigint {
    const { size } = this.host;
    if (typeof size === 'bigint' && size >= 0n && size <= MAX_SIZE) return size;
    throw new HexinkError("a source's size must be a bigint from 0 to 2^64");
  }
}
