import { quoted } from '../../base/text/format.js';
import type { Field } from '../fields/field.js';
import { Fault } from '../interruptions.js';
import type { Plain, Scope, Value } from './scope.js';

type Evaluate = (scope: Scope) => Value;

interface Operator {
  readonly precedence: number;
  join(left: Evaluate, right: Evaluate): Evaluate;
}

const INTEGER_BITS = 128;
const TEXT_LIMIT = 4096;

export function toPlain(value: Value): Plain {
  return typeof value === 'object' ? value.value : value;
}

export function toInteger(value: Value): bigint {
  const plain = toPlain(value);
  if (typeof plain === 'bigint') return plain;
  throw new Fault(`${quoted(plain)} is text, not a number`);
}

export function toField(value: Value): Field {
  if (typeof value === 'object') return value;
  throw new Fault(`${quoted(String(value))} is a value, not a field`);
}

export function isTrue(value: Value): boolean {
  return Boolean(toPlain(value));
}

const truth = (condition: boolean): bigint => (condition ? 1n : 0n);

function bounded(value: bigint): bigint {
  if (value === BigInt.asIntN(INTEGER_BITS, value)) return value;
  throw new Fault(`a result passes the limit of ${INTEGER_BITS} bits`);
}

export function divisor(value: bigint): bigint {
  if (value === 0n) throw new Fault('division by zero');
  return value;
}

function shift(count: bigint): bigint {
  if (count >= 0n && count < INTEGER_BITS) return count;
  throw new Fault(`cannot shift by ${count} bits`);
}

function add(left: Plain, right: Plain): Plain {
  if (typeof left === 'bigint' && typeof right === 'bigint') return bounded(left + right);
  return `${left}${right}`.slice(0, TEXT_LIMIT);
}

const onValues =
  (operate: (left: Plain, right: Plain) => Plain): Operator['join'] =>
  (left, right) =>
  (scope) =>
    operate(toPlain(left(scope)), toPlain(right(scope)));

const onIntegers =
  (operate: (left: bigint, right: bigint) => bigint): Operator['join'] =>
  (left, right) =>
  (scope) =>
    operate(toInteger(left(scope)), toInteger(right(scope)));

/** Loosest first. Unlike in C, `a & 1 == 0` means what it seems to. */
const LEVELS: readonly Readonly<Record<string, Operator['join']>>[] = [
  { '||': (left, right) => (scope) => truth(isTrue(left(scope)) || isTrue(right(scope))) },
  { '&&': (left, right) => (scope) => truth(isTrue(left(scope)) && isTrue(right(scope))) },
  {
    '==': onValues((a, b) => truth(a === b)),
    '!=': onValues((a, b) => truth(a !== b)),
    '<': onIntegers((a, b) => truth(a < b)),
    '<=': onIntegers((a, b) => truth(a <= b)),
    '>': onIntegers((a, b) => truth(a > b)),
    '>=': onIntegers((a, b) => truth(a >= b)),
  },
  { '|': onIntegers((a, b) => a | b) },
  { '^': onIntegers((a, b) => a ^ b) },
  { '&': onIntegers((a, b) => a & b) },
  { '<<': onIntegers((a, b) => bounded(a << shift(b))), '>>': onIntegers((a, b) => a >> shift(b)) },
  { '+': onValues(add), '-': onIntegers((a, b) => bounded(a - b)) },
  {
    '*': onIntegers((a, b) => bounded(a * b)),
    '/': onIntegers((a, b) => a / divisor(b)),
    '%': onIntegers((a, b) => a % divisor(b)),
  },
];

export const BINARY: ReadonlyMap<string, Operator> = new Map(
  LEVELS.flatMap((level, precedence) =>
    Object.entries(level).map(([symbol, join]) => [symbol, { precedence, join }] as const),
  ),
);

export const UNARY = new Map<string, (operand: Value) => bigint>([
  ['-', (operand) => -toInteger(operand)],
  ['~', (operand) => ~toInteger(operand)],
  ['!', (operand) => truth(!isTrue(operand))],
]);
