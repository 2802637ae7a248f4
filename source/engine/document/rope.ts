import { UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { tryCatch, forEachConcurrently, type MaybePromise } from '../base/maybe-promise.js';
import { clamp, min, rangeAt, type Range } from '../base/range.js';
import { chunkCache, type Peek } from './chunk-cache.js';
import { Literal } from './pieces/literal.js';
import type { Origin, Piece } from './pieces/piece.js';
import { join, mapPieces, piecesOf, slice, splice, type Tree } from './rope-tree.js';

const STREAM_CHUNK = 256 * 1024;

/** An immutable sequence of bytes. Cutting and joining cost O(log pieces) and read nothing. */
export class Rope {
  static readonly EMPTY = new Rope(undefined);

  private constructor(private readonly tree: Tree | undefined) {}

  /** Takes the array over: nobody may write to it afterwards. */
  static of(bytes: Uint8Array): Rope {
    return Rope.over(new Literal(bytes));
  }

  static over(origin: Origin, start: bigint = 0n, length: bigint = origin.size - start): Rope {
    return length > 0n ? new Rope({ origin, start, length }) : Rope.EMPTY;
  }

  static fromPieces(pieces: Iterable<Piece>): Rope {
    let tree: Tree | undefined;
    for (const piece of pieces) if (piece.length > 0n) tree = join(tree, piece);
    return new Rope(tree);
  }

  get size(): bigint {
    return this.tree?.length ?? 0n;
  }

  slice(start: bigint, end: bigint = this.size): Rope {
    return new Rope(slice(this.tree, start, end));
  }

  concat(other: Rope): Rope {
    return new Rope(join(this.tree, other.tree));
  }

  splice(offset: bigint, removed: bigint, inserted: Rope): Rope {
    return new Rope(splice(this.tree, offset, offset + removed, inserted.tree));
  }

  /**
   * Replaces each piece by others of the same total length, and returns this rope itself if none differs.
   * `known` caches the results by subtree between calls.
   */
  mapPieces(replace: (piece: Piece) => readonly Piece[], known: WeakMap<object, Tree>): Rope {
    const tree = this.tree && mapPieces(this.tree, (piece) => Rope.fromPieces(replace(piece)).tree!, known);
    return tree === this.tree ? this : new Rope(tree);
  }

  pieces(range: Range = { start: 0n, end: this.size }): Iterable<Piece> {
    return piecesOf(this.tree, range.start, range.end);
  }

  /** The gaps in a range: stretches that hold no bytes, as between the records of a HEX file. */
  *gaps(range: Range = { start: 0n, end: this.size }): Generator<Range> {
    let at = range.start;
    for (const { origin, start, length } of this.pieces(range)) {
      for (const gap of origin.gaps?.(rangeAt(start, length)) ?? [])
        yield { start: at + gap.start - start, end: at + gap.end - start };
      at += length;
    }
  }

  /** Fills `target`, bypassing the cache. An `UnreadableError` gives its range in this rope's offsets. */
  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    const range = rangeAt(offset, target.length);
    if (offset < 0n || range.end > this.size) throw new RangeError('read outside the rope');
    let index = 0;
    return forEachConcurrently(this.pieces(range), (piece) => {
      const at = offset + BigInt(index);
      const part = target.subarray(index, (index += Number(piece.length)));
      return tryCatch(
        () => piece.origin.read(piece.start, part),
        (error) => {
          throw error instanceof UnreadableError ? this.inOwnOffsets(error, at, piece) : error;
        },
      );
    });
  }

  /** A copy of the range, cut short at the end of the rope. The caller bounds its length. */
  async bytes(start: bigint = 0n, end: bigint = this.size): Promise<Uint8Array> {
    const bytes = new Uint8Array(Number(clamp(end, start, this.size) - start));
    if (bytes.length > 0) await this.read(start, bytes);
    return bytes;
  }

  /** Streams the whole rope. A chunk is valid only until the next one is asked for. */
  async *chunks(job: Job, chunkSize: number = STREAM_CHUNK): AsyncGenerator<Uint8Array> {
    const length = Number(min(this.size, BigInt(chunkSize)));
    const [middle] = this.size > 16 * chunkSize ? this.pieces(rangeAt(this.size / 2n, 1)) : [];
    const buffer = middle?.origin.streamBuffer?.(length) ?? new Uint8Array(length);
    for (let offset = 0n; offset < this.size; offset += BigInt(chunkSize)) {
      await job.checkpoint(offset, this.size);
      const chunk = buffer.subarray(0, Number(min(this.size - offset, BigInt(chunkSize))));
      await job.wait(this.read(offset, chunk));
      yield chunk;
    }
  }

  /** The bytes that are available without waiting, cut short at the end of the rope. The others start to load. */
  peek(offset: bigint, length: number): Peek {
    const available = Number(clamp(this.size - offset, 0n, BigInt(length)));
    return this.peekThroughCache(offset, new Uint8Array(available));
  }

  /** Like `peek`, into the caller's array. True if every byte was there. */
  peekInto(offset: bigint, target: Uint8Array): boolean {
    return offset + BigInt(target.length) <= this.size && !this.peekThroughCache(offset, target).states;
  }

  private peekThroughCache(offset: bigint, bytes: Uint8Array): Peek {
    const peek: Peek = { bytes };
    let index = 0;
    for (const piece of this.pieces(rangeAt(offset, bytes.length))) {
      (piece.origin.cache ?? chunkCache).copy(piece, peek, index);
      index += Number(piece.length);
    }
    return peek;
  }

  /**
   * Converts a piece's error to this rope's offsets. Its range may pass the bytes that were asked for, but not
   * the piece's end.
   */
  private inOwnOffsets(error: UnreadableError, at: bigint, piece: Piece): UnreadableError {
    const [whole = piece] = this.pieces({ start: at, end: this.size });
    const start = clamp(error.range.start - piece.start, 0n, piece.length - 1n);
    const end = clamp(error.range.end - piece.start, start + 1n, whole.length);
    return error.withRange({ start: at + start, end: at + end });
  }
}
