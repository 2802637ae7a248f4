// A randomized binary search tree: a join picks its root by the sizes of the two trees, which keeps it balanced.
import { max, type Range } from './range.js';

/** An item in a tree. It stays the same object until it is removed. */
export interface Entry<T> {
  item: T;
}

class Node<T> implements Entry<T> {
  parent: Node<T> | undefined = undefined;
  left: Node<T> | undefined = undefined;
  right: Node<T> | undefined = undefined;
  count = 1;
  /** The highest end in this subtree. */
  reach: bigint;
  /** Yet to be added to the offsets of every node beneath this one. */
  pendingShift = 0n;

  constructor(
    public item: T,
    public start: bigint,
    public end: bigint,
  ) {
    this.reach = end;
  }

  shift(distance: bigint): void {
    this.start += distance;
    this.end += distance;
    this.reach += distance;
    this.pendingShift += distance;
  }

  /** Must come before the children are read or replaced. */
  shiftChildren(): void {
    if (this.pendingShift === 0n) return;
    this.left?.shift(this.pendingShift);
    this.right?.shift(this.pendingShift);
    this.pendingShift = 0n;
  }

  shiftFromRoot(): void {
    this.parent?.shiftFromRoot();
    this.shiftChildren();
  }

  /** The node has no parent until it is made a child in turn. */
  withChildren(left: Tree<T>, right: Tree<T>): this {
    this.parent = undefined;
    this.left = left;
    this.right = right;
    if (left) left.parent = this;
    if (right) right.parent = this;
    this.count = countOf(left) + 1 + countOf(right);
    this.reach = max(this.end, max(left?.reach ?? this.end, right?.reach ?? this.end));
    return this;
  }
}

type Tree<T> = Node<T> | undefined;

const countOf = <T>(tree: Tree<T>): number => tree?.count ?? 0;

function join<T>(left: Tree<T>, right: Tree<T>): Tree<T> {
  if (!left || !right) return left ?? right;
  if (Math.random() * (left.count + right.count) < left.count) {
    left.shiftChildren();
    return left.withChildren(left.left, join(left.right, right));
  }
  right.shiftChildren();
  return right.withChildren(join(left, right.left), right.right);
}

/** The nodes that start before the offset, and the rest. */
function split<T>(tree: Tree<T>, offset: bigint): [Tree<T>, Tree<T>] {
  if (!tree) return [undefined, undefined];
  tree.shiftChildren();
  const isBefore = tree.start < offset;
  const parts = split(isBefore ? tree.right : tree.left, offset);
  if (isBefore) parts[0] = tree.withChildren(tree.left, parts[0]);
  else parts[1] = tree.withChildren(parts[1], tree.right);
  return parts;
}

function insert<T>(tree: Tree<T>, node: Node<T>): Tree<T> {
  const [before, after] = split(tree, node.start + 1n);
  return join(join(before, node), after);
}

function build<T>(sorted: readonly Node<T>[], from: number, to: number): Tree<T> {
  if (from === to) return undefined;
  const root = (from + to) >> 1;
  return sorted[root]!.withChildren(build(sorted, from, root), build(sorted, root + 1, to));
}

function findLast<T>(tree: Tree<T>, range: Range, passes: (entry: Entry<T>) => unknown): Tree<T> {
  if (!tree || tree.reach <= range.start) return undefined;
  tree.shiftChildren();
  if (tree.start < range.end) {
    const found = findLast(tree.right, range, passes);
    if (found) return found;
    if (tree.end > range.start && passes(tree)) return tree;
  }
  return findLast(tree.left, range, passes);
}

/**
 * Items on ranges that may overlap, in order of their starts, and of their adding where those are equal.
 * Every operation takes logarithmic time, for each item that it adds or looks at.
 */
export class RangeTree<T> {
  private root: Tree<T>;

  get count(): number {
    return countOf(this.root);
  }

  /** Gives an entry for each item, in the order given. */
  add(items: readonly T[], rangeOf: (item: T) => Range): Entry<T>[] {
    const nodes = items.map((item) => {
      const { start, end } = rangeOf(item);
      return new Node(item, start, end);
    });
    if (!this.root) {
      const sorted = nodes.toSorted((a, b) => (a.start < b.start ? -1 : a.start > b.start ? 1 : 0));
      this.root = build(sorted, 0, sorted.length);
      return nodes;
    }
    for (const node of nodes) this.root = insert(this.root, node);
    return nodes;
  }

  remove(entry: Entry<T>): void {
    let old = entry as Node<T>;
    old.shiftFromRoot();
    let { parent } = old;
    let tree = join(old.left, old.right);
    while (parent) {
      const { left, right } = parent;
      const isLeft = left === old;
      [old, parent] = [parent, parent.parent];
      tree = isLeft ? old.withChildren(tree, right) : old.withChildren(left, tree);
    }
    if (tree) tree.parent = undefined;
    this.root = tree;
  }

  /** Moves the items that start at the offset or later. They must not pass the start of any other. */
  shiftFrom(offset: bigint, distance: bigint): void {
    const [before, after] = split(this.root, offset);
    after?.shift(distance);
    this.root = join(before, after);
  }

  startOf(entry: Entry<T>): bigint {
    const node = entry as Node<T>;
    node.parent?.shiftFromRoot();
    return node.start;
  }

  /** The one at this place in the order, from 0. */
  at(position: number): Entry<T> | undefined {
    let node = this.root;
    while (node && position !== countOf(node.left)) {
      const isLeft = position < countOf(node.left);
      if (!isLeft) position -= countOf(node.left) + 1;
      node = isLeft ? node.left : node.right;
    }
    return node;
  }

  /** How many start before the offset. */
  startingBefore(offset: bigint): number {
    let count = 0;
    for (let node = this.root; node; node = node.start < offset ? node.right : node.left) {
      node.shiftChildren();
      if (node.start < offset) count += countOf(node.left) + 1;
    }
    return count;
  }

  /** The last that passes the test, of those that start before the range ends and end after it starts. */
  findLast(range: Range, passes: (entry: Entry<T>) => unknown = () => true): Entry<T> | undefined {
    return findLast(this.root, range, passes);
  }

  /** Those that start before the range ends and end after it starts, in order. */
  overlapping(range: Range): Entry<T>[] {
    const found: Entry<T>[] = [];
    this.findLast(range, (entry) => void found.push(entry));
    return found.reverse();
  }
}
