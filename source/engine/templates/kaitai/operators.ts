// Kaitai's operators. Its values are never fields that hold one value: those have been read already.
import {
  checkSize,
  integerOperators,
  type BinaryOperator,
  type Operators,
} from '../../base/expression/operators.js';
import { Field } from '../model/field.js';
import { Stream } from '../model/stream.js';
import { DataMismatch, mismatch } from '../interruptions.js';
import type { Scope } from '../language/scope.js';
import { ByteString, isList, type Value } from '../model/values.js';
import { VALUE_SIZE_LIMIT } from '../limits.js';

const LONGEST_LIST = 65_536;

export type Sort = 'integer' | 'float' | 'boolean' | 'string' | 'bytes' | 'stream' | 'structure' | 'list';

const PLAIN_SORTS: Readonly<Record<string, Sort>> = {
  bigint: 'integer',
  number: 'float',
  boolean: 'boolean',
  string: 'string',
};

export function sortOf(value: Value): Sort {
  if (typeof value !== 'object') return PLAIN_SORTS[typeof value]!;
  if (value === null) throw new DataMismatch('it depends on a field that is not there');
  if (value instanceof Field) return value.shape === 'array' ? 'list' : 'structure';
  return value instanceof ByteString ? 'bytes' : value instanceof Stream ? 'stream' : 'list';
}

const wrongSort = (value: Value, wanted: Sort): never =>
  mismatch(`it needs a value of the kind ${wanted}, and has one of the kind ${sortOf(value)}`);

export const asInteger = (value: Value): bigint =>
  typeof value === 'bigint' ? value : wrongSort(value, 'integer');
export const asTruth = (value: Value): boolean =>
  typeof value === 'boolean' ? value : wrongSort(value, 'boolean');
export const asText = (value: Value): string =>
  typeof value === 'string' ? value : wrongSort(value, 'string');
const asFloat = (value: Value): number => (typeof value === 'number' ? value : Number(asInteger(value)));

function asList(value: Value): readonly Value[] {
  if (isList(value)) return value;
  if (!(value instanceof Field && value.shape === 'array')) return wrongSort(value, 'bytes');
  if (value.count > LONGEST_LIST)
    throw new DataMismatch(`${value.name} passes the limit of ${LONGEST_LIST} elements for one value`);
  return Array.from({ length: value.count }, (_, index) => value.child(index)!.worth);
}

/** A list of small integers will do. */
export function asBytes(value: Value): ByteString {
  if (value instanceof ByteString) return value;
  return ByteString.of(Buffer.from(asList(value).map((item) => Number(BigInt.asUintN(8, asInteger(item))))));
}

export function joined(left: string, right: string): string {
  if (left.length + right.length <= VALUE_SIZE_LIMIT) return left + right;
  throw new DataMismatch(`a string passes the limit of ${VALUE_SIZE_LIMIT >> 20} MiB`);
}

/** Negative, zero or positive; NaN if a float is. */
export function order(a: Value, b: Value): number {
  if (typeof a === 'string') return a < asText(b) ? -1 : a === b ? 0 : 1;
  if (typeof a === 'boolean') return Number(a) - Number(asTruth(b));
  if (typeof a === 'object') return asBytes(a).compare(asBytes(b));
  const other = typeof b === 'number' ? b : asInteger(b);
  return a < other ? -1 : a > other ? 1 : a <= other ? 0 : NaN;
}

/** A field that is not there equals no value. */
export function areEqual(a: Value, b: Value): boolean {
  if (typeof a !== 'object' && typeof a === typeof b) return a === b;
  if (a === null || b === null || sortOf(a) === 'structure' || a instanceof Stream) return a === b;
  if (sortOf(a) === 'list' && sortOf(b) === 'list') {
    const [first, second] = [asList(a), asList(b)];
    return first.length === second.length && first.every((item, index) => areEqual(item, second[index]!));
  }
  if (a instanceof ByteString && b instanceof ByteString && a.length !== b.length) return false;
  return order(a, b) === 0;
}

const on =
  (operate: (a: Value, b: Value) => Value): BinaryOperator<Scope, Value> =>
  (left, right) =>
  (scope) =>
    operate(left(scope), right(scope));

const arithmetic =
  (exact: (a: bigint, b: bigint) => bigint, inexact: (a: number, b: number) => number) =>
  (a: Value, b: Value): Value =>
    typeof a === 'bigint' && typeof b === 'bigint'
      ? checkSize(exact(a, b), mismatch)
      : inexact(asFloat(a), asFloat(b));

/** It has the sign of the divisor, since division rounds down. */
function modulo(a: bigint, b: bigint): bigint {
  const rest = a % (b || mismatch('division by zero'));
  return rest !== 0n && rest < 0n !== b < 0n ? rest + b : rest;
}

const sum = arithmetic(
  (a, b) => a + b,
  (a, b) => a + b,
);
const SHARED = integerOperators<Scope, Value>({ toInteger: asInteger, isTrue: asTruth, fail: mismatch });

export const FLOAT_DIVISION = on((a, b) => asFloat(a) / asFloat(b));

export const OPERATORS: Operators<Scope, Value> = {
  isTrue: asTruth,
  unary: {
    '+': (value) => value,
    '-': (value) => (typeof value === 'number' ? -value : -asInteger(value)),
    '~': SHARED.unary['~']!,
  },
  binary: {
    ...SHARED.binary,
    or: (left, right) => (scope) => asTruth(left(scope)) || asTruth(right(scope)),
    and: (left, right) => (scope) => asTruth(left(scope)) && asTruth(right(scope)),
    '==': on(areEqual),
    '!=': on((a, b) => !areEqual(a, b)),
    '<': on((a, b) => order(a, b) < 0),
    '<=': on((a, b) => order(a, b) <= 0),
    '>': on((a, b) => order(a, b) > 0),
    '>=': on((a, b) => order(a, b) >= 0),
    '+': on((a, b) => (typeof a === 'string' ? joined(a, asText(b)) : sum(a, b))),
    '-': on(
      arithmetic(
        (a, b) => a - b,
        (a, b) => a - b,
      ),
    ),
    '*': on(
      arithmetic(
        (a, b) => a * b,
        (a, b) => a * b,
      ),
    ),
    '/': on(
      arithmetic(
        (a, b) => (a - modulo(a, b)) / b,
        (a, b) => a / b,
      ),
    ),
    '%': on(arithmetic(modulo, (a, b) => a - b * Math.floor(a / b))),
  },
};
