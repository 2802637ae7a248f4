import { Emitter } from '../base/emitter.js';
import { UnreadableError } from '../base/errors.js';
import { LinkWindow } from '../base/io/link-window.js';
import { andThen, tryCatch, type MaybePromise } from '../base/maybe-promise.js';
import { clamp, min } from '../base/range.js';
import { drawing, onlyCached, preferringCache } from './cache-mode.js';
import type { Origin, Piece } from './pieces/piece.js';
import type { Rope } from './rope.js';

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
  readonly shelf: Shelf;
  /** Those of its bytes that are known while it loads. */
  meanwhile?: Peek;
}

/** What is kept for one origin. */
interface Shelf {
  readonly chunks: Map<bigint, Chunk>;
  /** Counts the loads for the screen. */
  readonly window: LinkWindow;
  lastLoad?: Promise<unknown>;
  /** The same bytes, in pieces that may be cached. */
  twin?: Rope;
}

const SLACK_MS = 300;
/** What is on screen may overfill its link's window by this many chunks. */
const CHUNKS_IN_SIGHT = 2;
const MOST_PIECES_AHEAD = 4096;

const loaded = new Emitter();

/** The bounded cache through which the screen reads every origin. It drops the least recently used chunk. */
export class ChunkCache {
  /** Fires when pending bytes, of any cache, have arrived or failed. */
  readonly loaded = loaded;
  private shelves = new WeakMap<Origin, Shelf>();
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
    const [shelf, size] = [this.shelfOf(origin), Number(this.chunkSize)];
    let from = Number(start % this.chunkSize);
    for (let number = start / this.chunkSize; index < end; number++, from = 0) {
      const to = Math.min(size, from + end - index);
      const mayLoad = !onlyCached.isOn && (!drawing.isOn || shelf.window.room > -CHUNKS_IN_SIGHT * size);
      const chunk = this.cached(shelf, number, to) ?? (mayLoad ? this.load(origin, number, to) : undefined);
      const known = chunk?.loading ? chunk.meanwhile : chunk;
      const states = known?.states?.subarray(from, to);
      if (known) peek.bytes.set(known.bytes.subarray(from, to), index);
      else statesOf(peek).fill(ByteState.pending, index, index + to - from);
      if (states?.some(Boolean)) statesOf(peek).set(states, index);
      if (!known || states?.includes(ByteState.pending))
        peek.loading = Promise.all([peek.loading, chunk?.loading ?? shelf.lastLoad]);
      index += to - from;
    }
  }

  /** Starts to load these pieces in order, as far as their link has room, and a small share of the cache allows. */
  prefetch(pieces: Iterable<Piece>): void {
    const { chunkSize } = this;
    const used = new Set<Chunk>();
    let count = 0;
    for (const { origin, start, length } of pieces) {
      if (++count > MOST_PIECES_AHEAD) return;
      if (origin.inMemory || origin.cache) continue;
      const shelf = this.shelfOf(origin);
      for (let number = start / chunkSize; number * chunkSize < start + length; number++) {
        const chunk = this.cached(shelf, number, 1);
        if ((!chunk && shelf.window.room < chunkSize) || used.size >= this.capacity / 8) return;
        used.add(chunk ?? this.load(origin, number, 1));
      }
    }
  }

  /** After a save: `origin` holds `content`, so what is cached of that need not be fetched again. */
  inherit(origin: Origin, content: Rope): void {
    this.shelfOf(origin).twin = content;
  }

  /** Call when a file has changed under its origins, or failed reads should be tried again. */
  clear(): void {
    this.shelves = new WeakMap();
    this.byAge.clear();
  }

  private shelfOf(origin: Origin): Shelf {
    let shelf = this.shelves.get(origin);
    if (!shelf) this.shelves.set(origin, (shelf = { chunks: new Map(), window: new LinkWindow(SLACK_MS) }));
    return shelf;
  }

  private cached({ chunks }: Shelf, index: bigint, neededLength: number): Chunk | undefined {
    const chunk = chunks.get(index);
    if (!chunk || (chunk === this.newest && chunk.bytes.length >= neededLength)) return chunk;
    this.byAge.delete(chunk);
    // The last chunk of a growing source may have been read while it was shorter.
    if (chunk.bytes.length < neededLength) return void chunks.delete(index);
    this.byAge.add((this.newest = chunk));
    return chunk;
  }

  private load(origin: Origin, index: bigint, neededLength: number): Chunk {
    const [shelf, start] = [this.shelfOf(origin), index * this.chunkSize];
    const length = Number(clamp(origin.size - start, BigInt(neededLength), this.chunkSize));
    const meanwhile = onlyCached.during(() => shelf.twin?.peek(start, length));
    const isKnown = meanwhile && !meanwhile.states;
    const chunk: Chunk = {
      index,
      shelf,
      meanwhile,
      bytes: isKnown ? meanwhile.bytes : new Uint8Array(length),
    };
    const read = isKnown
      ? undefined
      : preferringCache.during(() => readAround(origin, start, chunk, 0, length));
    if (read instanceof Promise) {
      shelf.lastLoad = chunk.loading = (drawing.isOn ? shelf.window.track(length, read) : read).then(() => {
        chunk.loading = chunk.meanwhile = undefined;
        this.loaded.emit();
      });
    }
    shelf.chunks.set(index, chunk);
    this.byAge.add((this.newest = chunk));
    if (this.byAge.size > this.capacity) {
      const oldest = this.byAge.values().next().value as Chunk;
      this.byAge.delete(oldest);
      oldest.shelf.chunks.delete(oldest.index);
    }
    return chunk;
  }
}

/** Fills `target` from the cache and is true, if `preferringCache` is on and a slow origin's bytes are all there. */
export function readIfCached(origin: Origin, start: bigint, target: Uint8Array): boolean {
  if (!preferringCache.isOn || !origin.slow) return false;
  const peek: Peek = { bytes: target };
  onlyCached.during(() =>
    (origin.cache ?? chunkCache).copy({ origin, start, length: BigInt(target.length) }, peek, 0),
  );
  return !peek.states;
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
