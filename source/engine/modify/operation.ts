import { HexinkError } from '../base/errors.js';
import { decodeNumber, encodeNumber, type NumberType } from '../base/values/number-types.js';

/** The kernel knows an operation by its place in this list. */
export const OPERATION_NAMES = [
  'assign',
  'add',
  'sub',
  'mul',
  'div',
  'floor',
  'ceil',
  'or',
  'xor',
  'and',
  'not',
  'shl',
  'shr',
  'rotl',
  'rotr',
  'swap',
  'bitrev',
] as const;

export type OperationName = (typeof OPERATION_NAMES)[number];

const WITHOUT_VALUE: readonly OperationName[] = ['not', 'swap', 'bitrev'];
const ON_FLOATS: readonly OperationName[] = ['assign', 'add', 'sub', 'mul', 'div', 'floor', 'ceil', 'swap'];
const WITH_KEY: readonly OperationName[] = ['xor', 'or', 'and', 'add', 'sub'];

export interface Operation {
  readonly name: OperationName;
  readonly type: NumberType;
  /** One element in the type's byte order or, for a key, any number of bytes. It repeats along the data. */
  readonly operand: Uint8Array;
}

export const takesValue = (name: OperationName): boolean => !WITHOUT_VALUE.includes(name);
export const takesKey = (name: OperationName): boolean => WITH_KEY.includes(name);

function operandOf(name: OperationName, type: NumberType, value: bigint | number): Uint8Array {
  const bits = BigInt(type.size * 8);
  if (name === 'rotl' || name === 'rotr') return encodeNumber(type, ((BigInt(value) % bits) + bits) % bits);
  if ((name === 'shl' || name === 'shr') && (value < 0n || value >= bits)) {
    throw new HexinkError(`cannot shift ${type.name} by ${value}: the count must be 0 to ${bits - 1n}`);
  }
  if (Number.isNaN(value) && name !== 'assign') throw new HexinkError(`${name} needs a number, not nan`);
  const operand = encodeNumber(type, value);
  if (name === 'div' && Number(decodeNumber(type, operand)) === 0) throw new HexinkError('division by zero');
  return operand;
}

/** Refuses an operation that makes no sense on the type, or with the value. */
export function operationWithValue(
  name: OperationName,
  type: NumberType,
  value?: bigint | number,
): Operation {
  if (type.kind === 'float' && !ON_FLOATS.includes(name)) {
    throw new HexinkError(`${name} is a bit operation, and ${type.name} is a float; use an integer type`);
  }
  if (takesValue(name) === (value === undefined)) {
    throw new HexinkError(`${name} ${value === undefined ? 'needs a' : 'takes no'} value`);
  }
  return { name, type, operand: operandOf(name, type, value ?? 0n) };
}

export function operationWithKey(name: OperationName, type: NumberType, key: Uint8Array): Operation {
  if (!takesKey(name)) throw new HexinkError(`${name} takes no key; these do: ${WITH_KEY.join(', ')}`);
  if (type.size > 1) throw new HexinkError(`a key works byte by byte, not on ${type.name}`);
  if (key.length === 0) throw new HexinkError('the key is empty');
  return { name, type, operand: key };
}
