// What a signature needs of the bytes at constant offsets. Whatever is not understood here counts as true, so a
// mark may fit where its signature does not.
import { Parser } from '../base/expression/parser.js';
import type { Syntax } from '../base/expression/syntax.js';
import { GRAMMAR, type TemplateNode } from '../templates/language/grammar.js';
import { ANY_BYTE, byteSet, bytesIn, type ByteSet } from './byte-set.js';

/** One way in which a signature can hold: the values that the byte at each of some offsets may have. */
export type Mark = ReadonlyMap<number, ByteSet>;

type Tree = Syntax<TemplateNode>;

/** How far from the start of a find its mark may lie. */
export const FURTHEST_MARK = 128 * 1024;
/** A mark that pins fewer bits is everywhere. */
const LEAST_BITS = 16;
const MOST_ALTERNATIVES = 64;
const ALWAYS: readonly Mark[] = [new Map()];
const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '==': '==' };

/** Two marks that differ in one byte at most are one. */
function merged(a: Mark, b: Mark): Mark | undefined {
  if (a.size !== b.size) return undefined;
  const [offset, ...others] = [...a.keys()].filter((at) => a.get(at) !== b.get(at));
  if (offset === undefined) return a;
  if (others.length > 0 || !b.has(offset)) return undefined;
  return new Map(a).set(offset, a.get(offset)! | b.get(offset)!);
}

function either(marks: readonly Mark[]): Mark[] {
  const kept: Mark[] = [];
  for (const mark of marks) {
    const index = kept.findIndex((other) => merged(other, mark));
    if (index < 0) kept.push(mark);
    else kept[index] = merged(kept[index]!, mark)!;
  }
  return kept;
}

function both(left: readonly Mark[], right: readonly Mark[]): readonly Mark[] {
  if (left.length > 1 && left.length * right.length > MOST_ALTERNATIVES) return left;
  const joined = left.flatMap((a) =>
    right.map((b) => {
      const mark = new Map(a);
      for (const [offset, set] of b) mark.set(offset, set & (a.get(offset) ?? ANY_BYTE));
      return mark;
    }),
  );
  return either(joined.filter((mark) => ![...mark.values()].includes(0n)));
}

const literalOf = (tree: Tree | undefined): unknown =>
  tree?.kind === 'own' && tree.node.kind === 'literal' ? tree.node.value : undefined;

function integerOf(tree: Tree | undefined): bigint | undefined {
  const value = literalOf(tree);
  return typeof value === 'bigint' ? value : undefined;
}

/** A call such as `hex(4, 2)` or `u16le(4)`, at a constant offset. */
function readOf(tree: Tree): { name: string; offset: number } | undefined {
  if (tree.kind !== 'own' || tree.node.kind !== 'call') return undefined;
  const offset = integerOf(tree.node.operands[0]);
  return offset === undefined || offset >= FURTHEST_MARK
    ? undefined
    : { name: tree.node.name, offset: Number(offset) };
}

/** The offsets of the bytes of an integer that is read, the lowest byte first. */
function placesOf(tree: Tree, unsignedOnly: boolean = false): number[] | undefined {
  const read = readOf(tree);
  const [, sign, bits, order] = /^([ui])(\d+)(le|be)?$/.exec(read?.name ?? '') ?? [];
  if (!read || !bits || (unsignedOnly && sign === 'i')) return undefined;
  const places = Array.from({ length: Number(bits) / 8 }, (_, index) => read.offset + index);
  return order === 'be' ? places.reverse() : places;
}

const byteOf = (value: bigint, index: number): number => Number((value >> BigInt(8 * index)) & 0xffn);

/** For `tree & mask == value & mask`. */
function withBits(tree: Tree, mask: bigint, value: bigint): readonly Mark[] {
  const places = placesOf(tree);
  if (places) {
    const pinned = [...places.entries()].filter(([index]) => byteOf(mask, index) !== 0);
    return [
      new Map(pinned.map(([index, at]) => [at, byteSet.masked(byteOf(mask, index), byteOf(value, index))])),
    ];
  }
  if (tree.kind !== 'binary') return ALWAYS;
  const { operator, left, right } = tree;
  const constant = integerOf(right);
  const inBoth = (bits: bigint): readonly Mark[] =>
    both(withBits(left, bits, value), withBits(right, bits, value));
  if (operator === '&')
    return constant === undefined ? inBoth(mask & value) : withBits(left, mask & constant, value);
  if (operator === '|')
    return constant === undefined ? inBoth(mask & ~value) : withBits(left, mask & ~constant, value);
  const isShift = operator === '>>' && constant !== undefined && constant < 64n;
  return isShift ? withBits(left, mask << constant, value << constant) : ALWAYS;
}

/** For `low <= tree <= high`: the top bytes, down to the first in which the bounds differ. */
function between(tree: Tree, low: bigint, high?: bigint): readonly Mark[] {
  const places = placesOf(tree, true);
  if (!places) return ALWAYS;
  const highest = (1n << BigInt(8 * places.length)) - 1n;
  if (high === undefined || high > highest) high = highest;
  if (low > high) return [];
  const mark = new Map<number, ByteSet>();
  for (let index = places.length - 1; index >= 0; index--) {
    const [from, to] = [byteOf(low, index), byteOf(high, index)];
    mark.set(places[index]!, byteSet.between(from, to));
    if (from !== to) break;
  }
  return [mark];
}

/** For `x & (x - 1) == 0`. */
function asPowerOfTwo(tree: Tree): readonly Mark[] | undefined {
  if (tree.kind !== 'binary' || tree.operator !== '&' || tree.right.kind !== 'binary') return undefined;
  const { operator, left, right } = tree.right;
  const places = placesOf(left, true);
  if (!places || operator !== '-' || integerOf(right) !== 1n) return undefined;
  if (String(places) !== String(placesOf(tree.left, true))) return undefined;
  const values = [0n, ...Array.from({ length: 8 * places.length }, (_, bit) => 1n << BigInt(bit))];
  return either(values.flatMap((value) => withBits(left, -1n, value)));
}

function spelling(tree: Tree, text: string): readonly Mark[] {
  const read = readOf(tree);
  if ((read?.name !== 'hex' && read?.name !== 'text') || text.includes('\ufffd')) return ALWAYS;
  const bytes = Buffer.from(text, read.name === 'hex' ? 'hex' : 'utf8');
  return [new Map(Array.from(bytes, (byte, index) => [read.offset + index, byteSet.between(byte, byte)]))];
}

function compared(operator: string, left: Tree, right: Tree): readonly Mark[] {
  const value = literalOf(right);
  if (typeof value === 'string' && operator === '==') return spelling(left, value);
  if (typeof value !== 'bigint') return ALWAYS;
  if (operator === '==') return (value === 0n && asPowerOfTwo(left)) || withBits(left, -1n, value);
  if (operator[0] === '<') return between(left, 0n, operator === '<' ? value - 1n : value);
  return between(left, operator === '>' ? value + 1n : value);
}

function alternativesOf(tree: Tree): readonly Mark[] {
  if (tree.kind !== 'binary') return ALWAYS;
  const { operator, left, right } = tree;
  if (operator === '||') return either([...alternativesOf(left), ...alternativesOf(right)]);
  if (operator === '&&') return both(alternativesOf(left), alternativesOf(right));
  const mirrored = MIRRORED[operator];
  if (!mirrored) return ALWAYS;
  return literalOf(left) === undefined ? compared(operator, left, right) : compared(mirrored, right, left);
}

/** False for a mark that pins too little, or that zeros fit. */
export function isTelling(mark: Mark): boolean {
  const sets = [...mark.values()];
  const bits = sets.reduce((sum, set) => sum + 8 - Math.log2(bytesIn(set).values.length), 0);
  return bits >= LEAST_BITS && sets.some((set) => !(set & 1n));
}

/** Wherever the signature holds, one of them fits. */
export function marksOf(signature: string): readonly Mark[] {
  return alternativesOf(new Parser(signature, GRAMMAR).whole());
}
