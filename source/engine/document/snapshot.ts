// Protects the bytes that undo and the clipboard hold from writes by other programs.
import { rangeAt } from '../base/range.js';
import { GenerationSnapshot } from './generation-snapshot.js';
import { Generation, type StorageReader } from './generation.js';
import { finestParts, type Origin, type Piece, type Recipe } from './pieces/piece.js';
import type { Tree } from './rope-tree.js';
import { Rope } from './rope.js';

const LONGEST_COPIED = 1n << 20n;

const MAX_READERS = 4;

/** Subtrees that are snapshots already, so that an edit of many pieces need not go through them all again. */
interface Memo {
  readonly revision: number;
  /** The files that they read. A change to one of them clears the memo. */
  readonly readers: WeakRef<StorageReader>[];
  readonly copied: WeakMap<object, Tree>;
  readonly uncopied: WeakMap<object, Tree>;
}

function emptyMemo(): Memo {
  return { revision: Generation.revision, readers: [], copied: new WeakMap(), uncopied: new WeakMap() };
}

let memo = emptyMemo();

/** For each computed origin, the same origin over snapshots of its inputs. That may be the origin itself. */
const rebuilt = new WeakMap<Origin, Origin>();

function withSnapshotInputs(origin: Origin): Origin {
  if (origin.inMemory || !origin.recipe) return origin;
  if (!rebuilt.has(origin)) {
    const recipe = origin.recipe();
    const inputs = recipe.inputs.map(snapshotOf);
    const maker = origin.constructor as unknown as { revive(recipe: Recipe): Origin };
    const isSame = inputs.every((input, index) => input === recipe.inputs[index]);
    const result = isSame ? origin : maker.revive({ ...recipe, inputs });
    rebuilt.set(origin, result).set(result, result);
  }
  return rebuilt.get(origin)!;
}

function snapshotPiece(piece: Piece): Piece[] {
  const { origin } = piece;
  if (origin instanceof Generation) return [...finestParts([piece])].map(GenerationSnapshot.of);
  const result = withSnapshotInputs(origin);
  return [result === origin ? piece : { ...piece, origin: result }];
}

/**
 * The bytes that `rope` has now, whatever another program does to the files beneath. Up to 1 MiB is copied;
 * more than that becomes unreadable when its file changes.
 */
export function snapshotOf(rope: Rope): Rope {
  if (rope.size === 0n) return rope;
  for (const reader of memo.readers) void reader.deref()?.detectOutsideChange?.();
  if (memo.revision !== Generation.revision || memo.readers.length > MAX_READERS) memo = emptyMemo();
  const { readers, copied, uncopied } = memo;
  const isCopied = rope.size <= LONGEST_COPIED;
  const snapshotAndCopy = (piece: Piece): Piece[] => {
    const reader = piece.origin instanceof Generation && !piece.origin.slow && piece.origin.reader;
    if (reader && !readers.some((known) => known.deref() === reader)) {
      readers.push(new WeakRef(reader));
      void reader.detectOutsideChange?.();
    }
    const parts = snapshotPiece(piece);
    for (const { origin, start, length } of isCopied ? parts : []) {
      if (origin instanceof GenerationSnapshot) origin.copy(rangeAt(start, length));
    }
    return parts;
  };
  return rope.mapPieces(snapshotAndCopy, isCopied ? copied : uncopied);
}
