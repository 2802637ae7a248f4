import { finestParts, type Origin, type Piece, type Recipe } from '../../pieces/piece.js';
import { rangeAt } from '../../range.js';
import { Rope } from '../../rope/rope.js';
import { ExactBytes } from './exact-bytes.js';
import { Generation } from './generation.js';

const LONGEST_KEPT = 1n << 20n;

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
  const pieces = [...rope.pieces()];
  for (const origin of new Set(pieces.map((piece) => piece.origin))) {
    if (origin instanceof Generation && !origin.slow) void origin.reader.noticeChange?.();
  }
  const result = pieces.flatMap(pinPiece);
  for (const { origin, start, length } of rope.size <= LONGEST_KEPT ? result : []) {
    if (origin instanceof ExactBytes) origin.keep(rangeAt(start, length));
  }
  return result.every((piece, index) => piece === pieces[index]) ? rope : Rope.fromPieces(result);
}
