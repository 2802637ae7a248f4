import { checkDivisor } from '../../base/expression/operators.js';
import { max, min } from '../../base/range.js';
import { quoted } from '../../base/text/format.js';
import { integerBytes } from '../../base/values/codec.js';
import { VALUE_TYPES, type ValueType } from '../../base/values/value-types.js';
import { DataMismatch, mismatch } from '../interruptions.js';
import { toField, toInteger, toPlain } from './operators.js';
import { elementPlace, structureStart, type Scope, type Value } from './scope.js';

interface BuiltInFunction {
  readonly arity: 1 | 2;
  readonly call: (scope: Scope, first: Value, second: Value) => Value;
}

const TEXT_LIMIT = 1024;

function present<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new DataMismatch(`${name} has no meaning here`);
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

/** `u8(at)`, `i24be(at)` and so on. A wide integer needs its byte order named. */
function readingFunctions(type: ValueType): [name: string, BuiltInFunction][] {
  if (type.kind !== 'integer') return [];
  const { name, size, sign } = type;
  return (size === 1 ? [''] : ['le', 'be']).map((order) => [
    name + order,
    one(({ tree }, at) => {
      const bits = tree.reader.unsigned(Number(toInteger(at)), size, order !== 'be');
      return sign === 'signed' ? BigInt.asIntN(size * 8, bits) : bits;
    }),
  ]);
}

function align(value: bigint, unit: bigint): bigint {
  return ((value + unit - 1n) / checkDivisor(unit, mismatch)) * unit;
}

function nameOf(value: Value): string {
  const plain = String(toPlain(value));
  return toField(value).spec.names?.get(plain) ?? plain;
}

/** What the last element of an array hands on. */
function finalCarry(value: Value): Value {
  const array = toField(value);
  const carry = array.shape === 'array' && array.spec.repetition!.carry;
  if (!carry) throw new DataMismatch(`${array.name} has no carry`);
  return array.count > 0 ? carry.evaluate(array.child(array.count - 1)!.scope(false)) : 0n;
}

/** The text on either side of the first `mark`. */
function splitAt(text: Value, mark: Value): [before: string, after: string] {
  const [whole, separator] = [String(toPlain(text)), String(toPlain(mark))];
  const index = whole.indexOf(separator);
  if (index < 0) throw new DataMismatch(`there is no ${quoted(separator)} in ${quoted(whole)}`);
  return [whole.slice(0, index), whole.slice(index + separator.length)];
}

function leadingDecimal(value: Value): bigint {
  const text = String(toPlain(value));
  const digits = /^\d{1,38}(?!\d)/.exec(text);
  if (!digits) throw new DataMismatch(`${quoted(text)} does not start with a decimal number`);
  return BigInt(digits[0]);
}

function littleEndianDigits(value: Value, size: Value): string {
  const count = Number(toInteger(size));
  if (count < 1 || count > 8) throw new DataMismatch(`hexle gives 1 to 8 bytes, not ${count}`);
  return Buffer.from(integerBytes(toInteger(value), count, true)).toString('hex');
}

export const FUNCTIONS = new Map<string, BuiltInFunction>([
  ['offsetof', one((_, field) => BigInt(toField(field).offset))],
  ['sizeof', one((_, field) => BigInt(toField(field).size))],
  ['endof', one((_, field) => BigInt(toField(field).end))],
  ['countof', one((_, field) => BigInt(toField(field).count))],
  ['nameof', one((_, field) => nameOf(field))],
  ['carryof', one((_, array) => finalCarry(array))],
  ['before', two((_, text, mark) => splitAt(text, mark)[0])],
  ['after', two((_, text, mark) => splitAt(text, mark)[1])],
  ['decimal', one((_, text) => leadingDecimal(text))],
  ['hexle', two((_, value, size) => littleEndianDigits(value, size))],
  ['min', two((_, a, b) => min(toInteger(a), toInteger(b)))],
  ['max', two((_, a, b) => max(toInteger(a), toInteger(b)))],
  ['align', two((_, value, unit) => align(toInteger(value), toInteger(unit)))],
  ...VALUE_TYPES.flatMap(readingFunctions),
  ['hex', two((scope, at, length) => bytesAt(scope, at, length).toString('hex'))],
  ['text', two((scope, at, length) => bytesAt(scope, at, length).toString().split('\0', 1)[0]!)],
]);
