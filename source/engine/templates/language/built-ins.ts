import { max, min } from '../../range.js';
import { Fault } from '../interruptions.js';
import { divisor, toField, toInteger, toPlain } from './operators.js';
import { elementPlace, structureStart, type Scope, type Value } from './scope.js';

interface BuiltInFunction {
  readonly arity: 1 | 2;
  readonly call: (scope: Scope, first: Value, second: Value) => Value;
}

const TEXT_LIMIT = 1024;

function present<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new Fault(`${name} has no meaning here`);
  return value;
}

function elementIndex(scope: Scope): bigint {
  const { index, parent } = present(elementPlace(scope), '$index');
  return BigInt(index + parent!.spec.repetition!.firstIndex);
}

export const VARIABLES = new Map<string, (scope: Scope) => Value>([
  ['$offset', ({ offset }) => BigInt(offset)],
  ['$start', (scope) => BigInt(structureStart(scope))],
  ['$end', ({ limit }) => BigInt(limit)],
  ['$remaining', ({ offset, limit }) => BigInt(limit - offset)],
  ['$dataSize', ({ tree }) => BigInt(tree.size)],
  ['$index', elementIndex],
  ['$carry', (scope) => present(elementPlace(scope), '$carry').carry],
  ['$value', ({ self }) => present(self, '$value')],
  ['$sum', ({ given }) => present(given, '$sum')],
  ['$length', ({ given }) => present(given, '$length')],
]);

/** Those that differ from one element of an array to the next. */
export const VARYING = ['$offset', '$remaining', '$index', '$carry'];

/** As many of the bytes as there are. */
function bytesAt({ tree }: Scope, at: Value, length: Value): Buffer {
  const offset = Number(toInteger(at));
  const available = Math.min(Number(toInteger(length)), TEXT_LIMIT, tree.size - offset);
  return offset >= 0 && available > 0 ? tree.reader.bytes(offset, available) : Buffer.alloc(0);
}

const one = (call: BuiltInFunction['call']): BuiltInFunction => ({ arity: 1, call });
const two = (call: BuiltInFunction['call']): BuiltInFunction => ({ arity: 2, call });

function reading(size: number, littleEndian: boolean): BuiltInFunction {
  return one(({ tree }, at) => tree.reader.unsigned(Number(toInteger(at)), size, littleEndian));
}

function align(value: bigint, unit: bigint): bigint {
  return ((value + unit - 1n) / divisor(unit)) * unit;
}

function nameOf(value: Value): string {
  const plain = String(toPlain(value));
  return toField(value).spec.names?.get(plain) ?? plain;
}

export const FUNCTIONS = new Map<string, BuiltInFunction>([
  ['offsetof', one((_, field) => BigInt(toField(field).offset))],
  ['sizeof', one((_, field) => BigInt(toField(field).size))],
  ['endof', one((_, field) => BigInt(toField(field).end))],
  ['countof', one((_, field) => BigInt(toField(field).count))],
  ['nameof', one((_, field) => nameOf(field))],
  ['min', two((_, a, b) => min(toInteger(a), toInteger(b)))],
  ['max', two((_, a, b) => max(toInteger(a), toInteger(b)))],
  ['align', two((_, value, unit) => align(toInteger(value), toInteger(unit)))],
  ['u8', reading(1, true)],
  ...[2, 4, 8].flatMap((size) => [
    [`u${size * 8}le`, reading(size, true)] as const,
    [`u${size * 8}be`, reading(size, false)] as const,
  ]),
  ['hex', two((scope, at, length) => bytesAt(scope, at, length).toString('hex'))],
  ['text', two((scope, at, length) => bytesAt(scope, at, length).toString().split('\0', 1)[0]!)],
]);
