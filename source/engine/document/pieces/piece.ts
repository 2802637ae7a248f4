import type { Range } from '../../base/range.js';
import type { ByteSource } from '../byte-source.js';
import type { ChunkCache } from '../chunk-cache.js';
import type { Rope } from '../rope.js';

/** All that is needed to make a computed origin again, at a cost that does not follow its size. */
export interface Recipe {
  readonly kind: string;
  readonly settings: Readonly<Record<string, string | number | boolean>>;
  readonly blobs: readonly Uint8Array[];
  readonly inputs: readonly Rope[];
}

/** Where a piece's bytes come from: a file's generation, literal bytes, a fill, or an operation on a rope. */
export interface Origin extends ByteSource {
  /** True if reading is as cheap as copying and never fails, so that caching would be a waste. */
  readonly inMemory?: boolean;
  /** A cache to use in place of the shared `chunkCache`. */
  readonly cache?: ChunkCache;
  /**
   * The same bytes as finer pieces, for an origin that mostly passes other bytes through. This is how a save
   * learns which bytes really changed. A piece on the origin itself is not looked into again.
   */
  parts?(range: Range): Iterable<Piece>;
  /** The gaps in a range, in order: stretches that hold no bytes. Reads nothing. */
  gaps?(range: Range): Iterable<Range>;
  /** A buffer to stream through, for an origin that reads faster into one of its own making. */
  streamBuffer?(length: number): Uint8Array;
  /** How to make it again, for the recovery log. Absent for bytes from a file, which the log has to copy. */
  recipe?(): Recipe;
}

/** `length` bytes of an origin, from `start`. */
export interface Piece {
  readonly origin: Origin;
  readonly start: bigint;
  readonly length: bigint;
}

/** Replaces each piece by its finest parts. */
export function* finestParts(pieces: Iterable<Piece>): Generator<Piece> {
  const stack: { parts: Iterator<Piece>; parent?: Origin }[] = [{ parts: pieces[Symbol.iterator]() }];
  for (let level = stack.at(-1); level; level = stack.at(-1)) {
    const next = level.parts.next();
    if (next.done) {
      stack.pop();
      continue;
    }
    const { origin, start, length } = next.value;
    const parts = origin === level.parent ? undefined : origin.parts?.({ start, end: start + length });
    if (parts) stack.push({ parts: parts[Symbol.iterator](), parent: origin });
    else yield next.value;
  }
}
