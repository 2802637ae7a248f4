import {
  checkSize,
  integerOperators,
  oneIf,
  type BinaryOperator,
  type Operators,
} from '../../base/expression/operators.js';
import { quoted } from '../../base/text/format.js';
import type { Field } from '../fields/field.js';
import { DataMismatch, mismatch, reasonOf } from '../interruptions.js';
import type { PlainValue, Scope, Value } from './scope.js';

const TEXT_LIMIT = 4096;

export function toPlain(value: Value): PlainValue {
  return typeof value === 'object' ? value.value : value;
}

export function toInteger(value: Value): bigint {
  const plain = toPlain(value);
  if (typeof plain === 'bigint') return plain;
  throw new DataMismatch(`${quoted(plain)} is text, not a number`);
}

export function toField(value: Value): Field {
  if (typeof value === 'object') return value;
  throw new DataMismatch(`${quoted(String(value))} is a value, not a field`);
}

export function isTrue(value: Value): boolean {
  return Boolean(toPlain(value));
}

function addOrJoin(left: PlainValue, right: PlainValue): PlainValue {
  if (typeof left === 'bigint' && typeof right === 'bigint') return checkSize(left + right, mismatch);
  return `${left}${right}`.slice(0, TEXT_LIMIT);
}

const onValues =
  (operate: (left: PlainValue, right: PlainValue) => PlainValue): BinaryOperator<Scope, Value> =>
  (left, right) =>
  (scope) =>
    operate(toPlain(left(scope)), toPlain(right(scope)));

/** `a ?? b` is `b` where `a` cannot be had. */
const fallBack: BinaryOperator<Scope, Value> = (first, second) => (scope) => {
  try {
    return first(scope);
  } catch (error) {
    reasonOf(error);
    return second(scope);
  }
};

const ON_INTEGERS = integerOperators<Scope, Value>({ toInteger, isTrue, fail: mismatch });

/** The shared operators, three of which also take text here, and `??`. */
export const OPERATORS: Operators<Scope, Value> = {
  ...ON_INTEGERS,
  binary: {
    ...ON_INTEGERS.binary,
    '+': onValues(addOrJoin),
    '==': onValues((a, b) => oneIf(a === b)),
    '!=': onValues((a, b) => oneIf(a !== b)),
    '??': fallBack,
  },
};
