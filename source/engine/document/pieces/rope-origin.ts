import type { MaybePromise } from '../../base/maybe-promise.js';
import { rangeAt, type Range } from '../../base/range.js';
import type { Rope } from '../rope.js';
import type { Origin } from './piece.js';

/** A rope as one origin, so that a document made of it counts all its bytes as saved ones. */
export class RopeOrigin implements Origin {
  readonly size: bigint;
  readonly slow: boolean;

  constructor(readonly rope: Rope) {
    this.size = rope.size;
    this.slow = false;
    for (const { origin } of rope.pieces()) this.slow ||= origin.slow === true;
  }

  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    return this.rope.read(offset, target);
  }

  gaps(range: Range): Iterable<Range> {
    return this.rope.gaps(range);
  }
}

/** The same bytes, with each `RopeOrigin` replaced by the pieces beneath it. */
export const unwrapped = (rope: Rope): Rope =>
  rope.mapPieces(
    (piece) =>
      piece.origin instanceof RopeOrigin
        ? [...piece.origin.rope.pieces(rangeAt(piece.start, piece.length))]
        : [piece],
    new WeakMap(),
  );
