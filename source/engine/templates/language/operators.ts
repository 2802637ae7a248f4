// The operators of JSON templates, and how they see values.
import {
  checkSize,
  integerOperators,
  oneIf,
  type BinaryOperator,
  type Operators,
} from '../../base/expression/operators.js';
import type { Evaluate } from '../../base/expression/syntax.js';
import { quoted } from '../../base/text/format.js';
import { Field } from '../model/field.js';
import { DataMismatch, mismatch, reasonOf } from '../interruptions.js';
import type { Scope } from './scope.js';
import { ByteString, type Value } from '../model/values.js';

const TEXT_LIMIT = 4096;
/** How many of a field's bytes are seen, as hex digits. */
const BYTES_LIMIT = 1024;

export type Simple = bigint | number | string;

/** Bytes are their hex digits, and a truth is 1 or 0. */
export function toPlain(value: Value): Simple {
  if (typeof value === 'bigint') return value;
  const plain = value instanceof Field ? value.value : value;
  if (typeof plain === 'bigint') return plain;
  if (typeof plain === 'boolean') return oneIf(plain);
  if (typeof plain !== 'object') return plain;
  if (plain instanceof ByteString) return plain.head(BYTES_LIMIT).toString('hex');
  throw new DataMismatch('it depends on a field that is not there');
}

function toNumeric(value: Value): bigint | number {
  const plain = toPlain(value);
  if (typeof plain !== 'string') return plain;
  throw new DataMismatch(`${quoted(plain)} is text, not a number`);
}

/** A float loses its fraction. */
export function toInteger(value: Value): bigint {
  if (typeof value === 'bigint') return value;
  const number = toNumeric(value);
  if (typeof number === 'bigint') return number;
  return Number.isFinite(number) ? BigInt(Math.trunc(number)) : 0n;
}

export function toField(value: Value): Field {
  if (value instanceof Field) return value;
  throw new DataMismatch(`${quoted(String(toPlain(value)))} is a value, not a field`);
}

export function isTrue(value: Value): boolean {
  if (typeof value === 'bigint') return value !== 0n;
  return typeof value === 'boolean' ? value : Boolean(toPlain(value));
}

function add(left: Simple, right: Simple): Simple {
  if (typeof left === 'bigint' && typeof right === 'bigint') return checkSize(left + right, mismatch);
  if (typeof left !== 'string' && typeof right !== 'string') return Number(left) + Number(right);
  return `${left}${right}`.slice(0, TEXT_LIMIT);
}

const areEqual = (a: Simple, b: Simple): boolean =>
  typeof a === typeof b ? a === b : typeof a !== 'string' && typeof b !== 'string' && a <= b && a >= b;

const onValues =
  (operate: (left: Simple, right: Simple) => Simple): BinaryOperator<Scope, Value> =>
  (left, right) =>
  (scope) =>
    operate(toPlain(left(scope)), toPlain(right(scope)));

const comparing =
  (test: (a: bigint | number, b: bigint | number) => boolean): BinaryOperator<Scope, Value> =>
  (left, right) =>
  (scope) =>
    oneIf(test(toNumeric(left(scope)), toNumeric(right(scope))));

/** Exact on two integers. With a float on either side, the result is one. */
const arithmetic =
  (
    exact: (a: bigint, b: bigint) => bigint,
    inexact: (a: number, b: number) => number,
  ): BinaryOperator<Scope, Value> =>
  (left, right) =>
  (scope) => {
    const a = toNumeric(left(scope));
    const b = toNumeric(right(scope));
    if (typeof a === 'bigint' && typeof b === 'bigint') return checkSize(exact(a, b), mismatch);
    return inexact(Number(a), Number(b));
  };

const divisor = <T extends bigint | number>(value: T): T => value || mismatch('division by zero');

/** For an expression that names a field: the same, but undefined where that is not there. This spares a throw. */
export const ATTEMPTS = new WeakMap<Evaluate<Scope, Value>, Evaluate<Scope, Value | undefined>>();

/** `a ?? b` is `b` where `a` cannot be had. */
const fallBack: BinaryOperator<Scope, Value> = (first, second) => {
  const attempt = ATTEMPTS.get(first) ?? first;
  return (scope) => {
    let value: Value | undefined;
    try {
      value = attempt(scope);
    } catch (error) {
      reasonOf(error);
    }
    return value ?? second(scope);
  };
};

const ON_INTEGERS = integerOperators<Scope, Value>({ toInteger, isTrue, fail: mismatch });

/** The shared operators, widened to floats and text, and `??`. */
export const OPERATORS: Operators<Scope, Value> = {
  isTrue,
  unary: { ...ON_INTEGERS.unary, '+': toNumeric, '-': (operand) => -toNumeric(operand) },
  binary: {
    ...ON_INTEGERS.binary,
    '+': onValues(add),
    '-': arithmetic(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
    '*': arithmetic(
      (a, b) => a * b,
      (a, b) => a * b,
    ),
    '/': arithmetic(
      (a, b) => a / divisor(b),
      (a, b) => a / divisor(b),
    ),
    '%': arithmetic(
      (a, b) => a % divisor(b),
      (a, b) => a % divisor(b),
    ),
    '==': onValues((a, b) => oneIf(areEqual(a, b))),
    '!=': onValues((a, b) => oneIf(!areEqual(a, b))),
    '<': comparing((a, b) => a < b),
    '<=': comparing((a, b) => a <= b),
    '>': comparing((a, b) => a > b),
    '>=': comparing((a, b) => a >= b),
    '??': fallBack,
  },
};

export function lesser(a: Value, b: Value): bigint | number {
  const [first, second] = [toNumeric(a), toNumeric(b)];
  return second < first ? second : first;
}

export function greater(a: Value, b: Value): bigint | number {
  const [first, second] = [toNumeric(a), toNumeric(b)];
  return second > first ? second : first;
}
