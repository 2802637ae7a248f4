import { checkDivisor, oneIf } from '../../base/expression/operators.js';
import { quoted } from '../../base/text/format.js';
import { integerBytes } from '../../base/values/codec.js';
import { VALUE_TYPES, type ValueType } from '../../base/values/value-types.js';
import { searchBackward, searchForward } from '../model/search.js';
import { DataMismatch, mismatch } from '../interruptions.js';
import { greater, lesser, toField, toInteger, toPlain } from './operators.js';
import { elementPlace, structureStart, type Scope } from './scope.js';
import type { Value } from '../model/values.js';

interface BuiltInFunction {
  readonly arity: 1 | 2 | 3;
  readonly call: (scope: Scope, first: Value, second: Value, third: Value) => Value;
}

const TEXT_LIMIT = 1024;
/** Longer than any name in an archive. */
const UTF8_LIMIT = 65_536;
const ZEROS_LIMIT = 65_536;

/** An offset in the reader, as the template counts it. */
const inStream = ({ stream }: Scope, offset: number): bigint => BigInt(Math.floor(offset) - stream.start);

function present<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new DataMismatch(`${name} has no meaning here`);
  return value;
}

function elementIndex(scope: Scope): bigint {
  const { index, parent } = present(elementPlace(scope), '$index');
  return BigInt(index + (parent!.spec.repetition?.firstIndex ?? 0));
}

export const VARIABLES = new Map<string, (scope: Scope) => Value>([
  ['$offset', (scope) => inStream(scope, scope.offset)],
  ['$start', (scope) => inStream(scope, structureStart(scope))],
  ['$end', (scope) => inStream(scope, scope.limit)],
  ['$remaining', ({ offset, limit }) => BigInt(Math.floor(limit - offset))],
  ['$dataSize', ({ stream }) => BigInt(stream.size)],
  ['$index', elementIndex],
  ['$carry', (scope) => present(elementPlace(scope), '$carry').carry],
  ['$value', ({ self }) => present(self, '$value')],
  ['$sum', ({ given }) => present(given, '$sum')],
  ['$length', ({ given }) => present(given, '$length')],
]);

/** Those that differ from one element of an array to the next. */
export const VARYING = ['$offset', '$remaining', '$index', '$carry'];

/** As many of the bytes as there are. UTF-8 ends at a zero. */
function textAt({ stream }: Scope, at: Value, length: Value, encoding: 'hex' | 'utf8'): string {
  const offset = Number(toInteger(at));
  const available = Math.min(Number(toInteger(length)), TEXT_LIMIT, stream.size - offset);
  if (offset < 0 || available <= 0) return '';
  const { reader, start } = stream;
  const size = encoding === 'utf8' ? reader.countToZero(start + offset, available) : available;
  return reader.text(start + offset, size, encoding);
}

/** The offset in the reader of some bytes, which must all be there. */
function reach({ stream }: Scope, at: Value, size: number): number {
  const offset = Number(toInteger(at));
  return offset >= 0 && size >= 0 && offset + size <= stream.size
    ? stream.start + offset
    : mismatch('it reads past the end of the data');
}

/** In the byte order of the field, or else of its structure. */
function unsignedAt(scope: Scope, at: Value, length: Value): bigint {
  const size = Number(toInteger(length));
  if (size < 1 || size > 8) throw new DataMismatch(`unsigned reads 1 to 8 bytes, not ${size}`);
  const littleEndian = (scope.self ?? scope.parent)?.littleEndian ?? true;
  return scope.stream.reader.unsigned(reach(scope, at, size), size, littleEndian);
}

function holdsUtf8(scope: Scope, at: Value, length: Value): bigint {
  const size = Math.min(Number(toInteger(length)), UTF8_LIMIT);
  return oneIf(scope.stream.reader.isUtf8(reach(scope, at, size), size));
}

function holdsZeros({ stream }: Scope, at: Value, length: Value): bigint {
  const [offset, size] = [Number(toInteger(at)), Number(toInteger(length))];
  if (offset < 0 || size < 0 || size > ZEROS_LIMIT || offset + size > stream.size) return 0n;
  return oneIf(size === 0 || stream.reader.bytes(stream.start + offset, size).equals(Buffer.alloc(size)));
}

function finder(isBackward: boolean): BuiltInFunction {
  const call: BuiltInFunction['call'] = (scope, digits, from, to) => {
    const { tree, stream } = scope;
    const text = String(toPlain(digits));
    if (!/^([\da-f]{2}){1,256}$/i.test(text))
      throw new DataMismatch(`${quoted(text)} is not 1 to 256 bytes in hex`);
    const mark = Buffer.from(text, 'hex');
    const clamped = (offset: Value): number =>
      stream.start + Math.max(0, Math.min(Number(toInteger(offset)), stream.size));
    const search = {
      tree,
      reader: stream.reader,
      purpose: `${isBackward} ${text}`,
      from: clamped(from),
      to: clamped(to),
    };
    const found =
      isBackward && search.from < search.to
        ? searchBackward(search, mark.length - 1, (bytes) => bytes.lastIndexOf(mark))
        : searchForward(search, mark);
    return found === undefined ? mismatch(`the bytes ${text} are not there`) : inStream(scope, found);
  };
  return { arity: 3, call };
}

const one = (call: BuiltInFunction['call']): BuiltInFunction => ({ arity: 1, call });
const two = (call: BuiltInFunction['call']): BuiltInFunction => ({ arity: 2, call });

/** `u8(at)`, `i24be(at)` and so on. A wide integer needs its byte order named. */
function readingFunctions(type: ValueType): [name: string, BuiltInFunction][] {
  if (type.kind !== 'integer') return [];
  const { name, size, sign } = type;
  return (size === 1 ? [''] : ['le', 'be']).map((order) => [
    name + order,
    one((scope, at) => {
      const bits = scope.stream.reader.unsigned(reach(scope, at, size), size, order !== 'be');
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
  const carry = array.shape === 'array' && array.spec.repetition?.carry;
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

function hexDigits(value: Value, size: Value, littleEndian: boolean): string {
  const count = Number(toInteger(size));
  if (count < 1 || count > 8)
    throw new DataMismatch(`hex${littleEndian ? 'le' : 'be'} gives 1 to 8 bytes, not ${count}`);
  return Buffer.from(integerBytes(toInteger(value), count, littleEndian)).toString('hex');
}

export const FUNCTIONS = new Map<string, BuiltInFunction>([
  ['offsetof', one((scope, field) => inStream(scope, toField(field).offset))],
  ['sizeof', one((_, field) => BigInt(toField(field).size))],
  ['endof', one((scope, field) => inStream(scope, toField(field).end))],
  ['countof', one((_, field) => BigInt(toField(field).count))],
  ['nameof', one((_, field) => nameOf(field))],
  ['carryof', one((_, array) => finalCarry(array))],
  ['before', two((_, text, mark) => splitAt(text, mark)[0])],
  ['after', two((_, text, mark) => splitAt(text, mark)[1])],
  ['decimal', one((_, text) => leadingDecimal(text))],
  ['hexle', two((_, value, size) => hexDigits(value, size, true))],
  ['hexbe', two((_, value, size) => hexDigits(value, size, false))],
  ['min', two((_, a, b) => lesser(a, b))],
  ['max', two((_, a, b) => greater(a, b))],
  ['align', two((_, value, unit) => align(toInteger(value), toInteger(unit)))],
  ...VALUE_TYPES.flatMap(readingFunctions),
  ['hex', two((scope, at, length) => textAt(scope, at, length, 'hex'))],
  ['text', two((scope, at, length) => textAt(scope, at, length, 'utf8'))],
  ['unsigned', two(unsignedAt)],
  ['isutf8', two(holdsUtf8)],
  ['iszero', two(holdsZeros)],
  ['find', finder(false)],
  ['findlast', finder(true)],
]);
