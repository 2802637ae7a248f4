// A persistent AVL tree of pieces. Every edit is made of `slice` and `join`.
import type { Piece } from './pieces/piece.js';

interface Branch {
  readonly left: Tree;
  readonly right: Tree;
  readonly length: bigint;
  readonly height: number;
}

export type Tree = Piece | Branch;

const isBranch = (tree: Tree): tree is Branch => 'left' in tree;
export const heightOf = (tree: Tree): number => (isBranch(tree) ? tree.height : 0);

function branch(left: Tree, right: Tree): Branch {
  const height = Math.max(heightOf(left), heightOf(right)) + 1;
  return { left, right, length: left.length + right.length, height };
}

/** A branch over two trees whose heights differ by at most two. */
function balanced(left: Tree, right: Tree): Tree {
  const lean = heightOf(left) - heightOf(right);
  if (lean > 1) {
    const { left: outer, right: inner } = left as Branch;
    if (heightOf(outer) >= heightOf(inner) || !isBranch(inner)) return branch(outer, branch(inner, right));
    return branch(branch(outer, inner.left), branch(inner.right, right));
  }
  if (lean < -1) {
    const { left: inner, right: outer } = right as Branch;
    if (heightOf(outer) >= heightOf(inner) || !isBranch(inner)) return branch(branch(left, inner), outer);
    return branch(branch(left, inner.left), branch(inner.right, outer));
  }
  return branch(left, right);
}

export function join(left: Tree | undefined, right: Tree | undefined): Tree | undefined {
  return left && right ? joinTrees(left, right) : (left ?? right);
}

function joinTrees(left: Tree, right: Tree): Tree {
  const lean = heightOf(left) - heightOf(right);
  if (lean > 1 && isBranch(left)) return balanced(left.left, joinTrees(left.right, right));
  if (lean < -1 && isBranch(right)) return balanced(joinTrees(left, right.left), right.right);
  return branch(left, right);
}

/** The part of the tree from `start` to `end`, which may lie outside it. */
export function slice(tree: Tree | undefined, start: bigint, end: bigint): Tree | undefined {
  if (!tree || end <= 0n || start >= tree.length || start >= end) return undefined;
  if (start <= 0n && end >= tree.length) return tree;
  if (!isBranch(tree)) return clip(tree, start, end);
  const middle = tree.left.length;
  return join(slice(tree.left, start, end), slice(tree.right, start - middle, end - middle));
}

/** Puts `inserted` in place of `start` to `end`, rebuilding only the path that leads there. */
export function splice(
  tree: Tree | undefined,
  start: bigint,
  end: bigint,
  inserted?: Tree,
): Tree | undefined {
  if (!tree) return inserted;
  if (isBranch(tree)) {
    const middle = tree.left.length;
    if (end <= middle) return join(splice(tree.left, start, end, inserted), tree.right);
    if (start >= middle) return join(tree.left, splice(tree.right, start - middle, end - middle, inserted));
  }
  return join(join(slice(tree, 0n, start), inserted), slice(tree, end, tree.length));
}

/** Smaller subtrees are quicker to go through again than to look up. */
const LOWEST_REMEMBERED = 4;

/** Replaces each piece by `replace(piece)`, sharing unchanged subtrees. `known` has the results of earlier calls. */
export function mapPieces(tree: Tree, replace: (piece: Piece) => Tree, known: WeakMap<object, Tree>): Tree {
  if (!isBranch(tree)) return replace(tree);
  const earlier = known.get(tree);
  if (earlier) return earlier;
  const [left, right] = [mapPieces(tree.left, replace, known), mapPieces(tree.right, replace, known)];
  const result = left === tree.left && right === tree.right ? tree : joinTrees(left, right);
  if (tree.height >= LOWEST_REMEMBERED) known.set(tree, result);
  return result;
}

function clip(piece: Piece, start: bigint, end: bigint): Piece {
  const from = start > 0n ? start : 0n;
  const to = end < piece.length ? end : piece.length;
  return { origin: piece.origin, start: piece.start + from, length: to - from };
}

/** The pieces from `start` to `end` in order, clipped to that range. */
export function* piecesOf(root: Tree | undefined, start: bigint, end: bigint): Generator<Piece> {
  if (!root || start >= end) return;
  const ahead: Tree[] = [root];
  let at = 0n;
  for (let tree = ahead.pop(); tree && at < end; tree = ahead.pop()) {
    const next = at + tree.length;
    if (next > start && isBranch(tree)) {
      ahead.push(tree.right, tree.left);
      continue;
    }
    if (next > start)
      yield at >= start && next <= end ? (tree as Piece) : clip(tree as Piece, start - at, end - at);
    at = next;
  }
}
