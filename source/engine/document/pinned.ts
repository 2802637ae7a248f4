import { rangeAt } from '../base/range.js';
import { ExactBytes } from './exact-bytes.js';
import { Generation, type Reader } from './generation.js';
import { finestParts, type Origin, type Piece, type Recipe } from './pieces/piece.js';
import type { Tree } from './rope-tree.js';
import { Rope } from './rope.js';

const LONGEST_KEPT = 1n << 20n;

const MOST_READERS = 4;

/** What has been pinned before, so that an edit of many pieces need not go through them all again. */
interface Memo {
  readonly revision: number;
  /** The files beneath. A change to one of them ends the memo. */
  readonly readers: WeakRef<Reader>[];
  readonly kept: WeakMap<object, Tree>;
  readonly unkept: WeakMap<object, Tree>;
}

function emptyMemo(): Memo {
  return { revision: Generation.revision, readers: [], kept: new WeakMap(), unkept: new WeakMap() };
}

let memo = emptyMemo();

/** For each computed origin, the one that is made of pinned inputs. That may be itself. */
const rebuilt = new WeakMap<Origin, Origin>();

function overPinnedInputs(origin: Origin): Origin {
  if (origin.inMemory || !origin.recipe) return origin;
  if (!rebuilt.has(origin)) {
    const recipe = origin.recipe();
    const inputs = recipe.inputs.map(pinned);
    const maker = origin.constructor as unknown as { revive(recipe: Recipe): Origin };
    const isSame = inputs.every((input, index) => input === recipe.inputs[index]);
    const result = isSame ? origin : maker.revive({ ...recipe, inputs });
    rebuilt.set(origin, result).set(result, result);
  }
  return rebuilt.get(origin)!;
}

function pinPiece(piece: Piece): Piece[] {
  const { origin } = piece;
  if (origin instanceof Generation) return [...finestParts([piece])].map(ExactBytes.of);
  const result = overPinnedInputs(origin);
  return [result === origin ? piece : { ...piece, origin: result }];
}

/**
 * The bytes that `rope` has now, whatever another program does to the files beneath. Up to 1 MiB is copied;
 * more than that becomes unreadable when its file changes.
 */
export function pinned(rope: Rope): Rope {
  if (rope.size === 0n) return rope;
  for (const reader of memo.readers) void reader.deref()?.noticeChange?.();
  if (memo.revision !== Generation.revision || memo.readers.length > MOST_READERS) memo = emptyMemo();
  const { readers, kept, unkept } = memo;
  const isKept = rope.size <= LONGEST_KEPT;
  const pin = (piece: Piece): Piece[] => {
    const reader = piece.origin instanceof Generation && !piece.origin.slow && piece.origin.reader;
    if (reader && !readers.some((known) => known.deref() === reader)) {
      readers.push(new WeakRef(reader));
      void reader.noticeChange?.();
    }
    const parts = pinPiece(piece);
    for (const { origin, start, length } of isKept ? parts : []) {
      if (origin instanceof ExactBytes) origin.keep(rangeAt(start, length));
    }
    return parts;
  };
  return rope.mapPieces(pin, isKept ? kept : unkept);
}
