// The operators on exact integers. A dialect may add others, or give one of these a wider meaning.
import type { Evaluate } from './syntax.js';

export const UNARY_OPERATORS: readonly string[] = ['+', '-', '~', '!'];

/** Loosest first. Unlike in C, `a & 1 == 0` compares the result of `&`. */
export const BINARY_LEVELS: readonly (readonly string[])[] = [
  ['||'],
  ['&&'],
  ['==', '!=', '<', '<=', '>', '>='],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];

const INTEGER_BITS = 128;
const HIGHEST = (1n << BigInt(INTEGER_BITS - 1)) - 1n;
const LOWEST = -HIGHEST - 1n;

/** Throws the dialect's kind of error. */
export type Fail = (reason: string) => never;

/** How the operators see a dialect's values. */
export interface Conversions<Value> {
  readonly toInteger: (value: Value) => bigint;
  readonly isTrue: (value: Value) => boolean;
  readonly fail: Fail;
}

/** It is given its operands unevaluated, so it may leave one out. */
export type BinaryOperator<Scope, Value> = (
  left: Evaluate<Scope, Value>,
  right: Evaluate<Scope, Value>,
) => Evaluate<Scope, Value>;

export interface Operators<Scope, Value> {
  readonly unary: Readonly<Record<string, (operand: Value) => Value>>;
  readonly binary: Readonly<Record<string, BinaryOperator<Scope, Value>>>;
  readonly isTrue: (value: Value) => boolean;
}

export const oneIf = (condition: boolean): bigint => (condition ? 1n : 0n);

export function checkSize(value: bigint, fail: Fail): bigint {
  return value <= HIGHEST && value >= LOWEST
    ? value
    : fail(`a result passes the limit of ${INTEGER_BITS} bits`);
}

export function checkDivisor(value: bigint, fail: Fail): bigint {
  return value === 0n ? fail('division by zero') : value;
}

function checkShift(count: bigint, fail: Fail): bigint {
  return count >= 0n && count < INTEGER_BITS ? count : fail(`cannot shift by ${count} bits`);
}

/** Division goes toward zero. A comparison gives 1 or 0. */
export function integerOperators<Scope, Value>({
  toInteger,
  isTrue,
  fail,
}: Conversions<Value | bigint>): Operators<Scope, Value | bigint> {
  const onIntegers =
    (operate: (a: bigint, b: bigint) => bigint): BinaryOperator<Scope, Value | bigint> =>
    (left, right) =>
    (scope) =>
      operate(toInteger(left(scope)), toInteger(right(scope)));
  return {
    isTrue,
    unary: {
      '+': toInteger,
      '-': (operand) => -toInteger(operand),
      '~': (operand) => ~toInteger(operand),
      '!': (operand) => oneIf(!isTrue(operand)),
    },
    binary: {
      '||': (left, right) => (scope) => oneIf(isTrue(left(scope)) || isTrue(right(scope))),
      '&&': (left, right) => (scope) => oneIf(isTrue(left(scope)) && isTrue(right(scope))),
      '==': onIntegers((a, b) => oneIf(a === b)),
      '!=': onIntegers((a, b) => oneIf(a !== b)),
      '<': onIntegers((a, b) => oneIf(a < b)),
      '<=': onIntegers((a, b) => oneIf(a <= b)),
      '>': onIntegers((a, b) => oneIf(a > b)),
      '>=': onIntegers((a, b) => oneIf(a >= b)),
      '|': onIntegers((a, b) => a | b),
      '^': onIntegers((a, b) => a ^ b),
      '&': onIntegers((a, b) => a & b),
      '<<': onIntegers((a, b) => checkSize(a << checkShift(b, fail), fail)),
      '>>': onIntegers((a, b) => a >> checkShift(b, fail)),
      '+': onIntegers((a, b) => checkSize(a + b, fail)),
      '-': onIntegers((a, b) => checkSize(a - b, fail)),
      '*': onIntegers((a, b) => checkSize(a * b, fail)),
      '/': onIntegers((a, b) => a / checkDivisor(b, fail)),
      '%': onIntegers((a, b) => a % checkDivisor(b, fail)),
    },
  };
}
