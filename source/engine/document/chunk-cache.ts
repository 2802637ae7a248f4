import { Emitter } from '../base/emitter.js';
import { UnreadableError } from '../base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../base/maybe-promise.js';
import { clamp, min } from '../base/range.js';
import type { Origin, Piece } from './pieces/piece.js';

export const ByteState = { ready: 0, pending: 1, unreadable: 2, gap: 3 } as const;

/** The bytes that could be had without waiting. */
export interface Peek {
  readonly bytes: Uint8Array;
  /** A `ByteState` for each byte; absent if all are ready. A byte that is not ready has no meaning. */
  states?: Uint8Array;
  /** Resolves when the pending bytes have arrived or failed. */
  loading?: Promise<unknown>;
}

interface Chunk extends Peek {
  readonly index: bigint;
  readonly siblings: Map<bigint, Chunk>;
}

const loaded = new Emitter();

/** The bounded cache through which the screen reads every origin. It drops the least recently used chunk. */
export class ChunkCache {
  /** Fires when pending bytes, of any cache, have arrived or failed. */
  readonly loaded = loaded;
  private origins = new WeakMap<Origin, Map<bigint, Chunk>>();
  private readonly byAge = new Set<Chunk>();
  private newest: Chunk | undefined;

  constructor(
    private readonly chunkSize: bigint = 16_384n,
    private readonly capacity: number = 512,
  ) {}

  /** A cache of about this many bytes, though never of less than a large screen needs. */
  static ofSize(bytes: number): ChunkCache {
    return new ChunkCache(4096n, Math.max(16, Math.ceil(bytes / 4096)));
  }

  /** Copies a piece to `peek` at `index`, marking the bytes that are not ready. */
  copy({ origin, start, length }: Piece, peek: Peek, index: number): void {
    const end = index + Number(length);
    if (origin.inMemory) return void origin.read(start, peek.bytes.subarray(index, end));
    let from = Number(start % this.chunkSize);
    for (let number = start / this.chunkSize; index < end; number++, from = 0) {
      const to = Math.min(Number(this.chunkSize), from + end - index);
      const chunk = this.chunk(origin, number, to);
      peek.bytes.set(chunk.bytes.subarray(from, to), index);
      if (chunk.loading) {
        statesOf(peek).fill(ByteState.pending, index, index + to - from);
        peek.loading = Promise.all([peek.loading, chunk.loading]);
      } else if (chunk.states?.subarray(from, to).some(Boolean)) {
        statesOf(peek).set(chunk.states.subarray(from, to), index);
      }
      index += to - from;
    }
  }

  /** Call when a file has changed under its origins, or failed reads should be tried again. */
  clear(): void {
    this.origins = new WeakMap();
    this.byAge.clear();
  }

  private chunk(origin: Origin, index: bigint, neededLength: number): Chunk {
    let siblings = this.origins.get(origin);
    if (!siblings) this.origins.set(origin, (siblings = new Map<bigint, Chunk>()));
    let chunk = siblings.get(index);
    // The last chunk of a growing source may have been read while it was shorter.
    if (chunk && chunk.bytes.length >= neededLength && chunk === this.newest) return chunk;
    if (chunk) this.byAge.delete(chunk);
    if (!chunk || chunk.bytes.length < neededLength) {
      const start = index * this.chunkSize;
      const length = clamp(origin.size - start, BigInt(neededLength), this.chunkSize);
      chunk = { index, siblings, bytes: new Uint8Array(Number(length)) };
      siblings.set(index, chunk);
      this.load(origin, start, chunk);
    }
    this.byAge.add((this.newest = chunk));
    if (this.byAge.size > this.capacity) {
      const oldest = this.byAge.values().next().value as Chunk;
      this.byAge.delete(oldest);
      oldest.siblings.delete(oldest.index);
    }
    return chunk;
  }

  private load(origin: Origin, start: bigint, chunk: Chunk): void {
    const result = readAround(origin, start, chunk, 0, chunk.bytes.length);
    if (!(result instanceof Promise)) return;
    chunk.loading = result.then(() => {
      chunk.loading = undefined;
      this.loaded.emit();
    });
  }
}

function statesOf(peek: Peek): Uint8Array {
  return (peek.states ??= new Uint8Array(peek.bytes.length));
}

/** Reads `from` to `to` of a chunk that begins at `start`, marking and stepping round what is unreadable. */
function readAround(
  origin: Origin,
  start: bigint,
  chunk: Peek,
  from: number,
  to: number,
): MaybePromise<void> {
  if (from >= to) return undefined;
  return tryCatch(
    () => origin.read(start + BigInt(from), chunk.bytes.subarray(from, to)),
    (error) => {
      if (!(error instanceof UnreadableError))
        return void statesOf(chunk).fill(ByteState.unreadable, from, to);
      const badFrom = Number(clamp(error.range.start - start, BigInt(from), BigInt(to - 1)));
      const badTo = Math.max(badFrom + 1, Number(min(error.range.end - start, BigInt(to))));
      statesOf(chunk).fill(error.isGap ? ByteState.gap : ByteState.unreadable, badFrom, badTo);
      return andThen(readAround(origin, start, chunk, from, badFrom), () =>
        readAround(origin, start, chunk, badTo, to),
      );
    },
  );
}

export const chunkCache = new ChunkCache();
