// The plain twin of the operations kernel.
import type { NumberType } from '../base/values/number-types.js';
import type { OperationName } from './operation.js';

type FloatStep = (x: number, value: number) => number | undefined;
type IntegerStep = (x: bigint, value: bigint, bits: bigint) => bigint;

/** Undefined leaves an element untouched, so that a NaN keeps its very bits. */
const ON_FLOATS: Partial<Record<OperationName, FloatStep>> = {
  assign: (_, value) => value,
  add: (x, value) => x + value,
  sub: (x, value) => x - value,
  mul: (x, value) => x * value,
  div: (x, value) => x / value,
  floor: (x, value) => (x < value ? value : undefined),
  ceil: (x, value) => (x > value ? value : undefined),
};

function rotateLeft(x: bigint, count: bigint, bits: bigint): bigint {
  return (x << count) | (BigInt.asUintN(Number(bits), x) >> (bits - count));
}

/** Turns round the order of the groups of `width` bits. */
function reversed(x: bigint, width: bigint, bits: bigint): bigint {
  let result = 0n;
  for (let at = 0n; at < bits; at += width) result = (result << width) | ((x >> at) & ((1n << width) - 1n));
  return result;
}

const ON_INTEGERS: Record<OperationName, IntegerStep> = {
  assign: (_, value) => value,
  add: (x, value) => x + value,
  sub: (x, value) => x - value,
  mul: (x, value) => x * value,
  div: (x, value) => x / value,
  floor: (x, value) => (x < value ? value : x),
  ceil: (x, value) => (x > value ? value : x),
  or: (x, value) => x | value,
  xor: (x, value) => x ^ value,
  and: (x, value) => x & value,
  not: (x) => ~x,
  shl: (x, count) => x << count,
  shr: (x, count) => x >> count,
  rotl: rotateLeft,
  rotr: (x, count, bits) => rotateLeft(x, bits - count, bits),
  swap: (x, _, bits) => reversed(x, 8n, bits),
  bitrev: (x, _, bits) => reversed(x, 1n, bits),
};

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function onFloats(step: FloatStep, type: NumberType, data: DataView, operands: DataView): void {
  const [get, set] =
    type.size === 4 ? (['getFloat32', 'setFloat32'] as const) : (['getFloat64', 'setFloat64'] as const);
  for (let at = 0; at < data.byteLength; at += type.size) {
    const result = step(data[get](at, type.littleEndian), operands[get](at, type.littleEndian));
    if (result !== undefined) data[set](at, result, type.littleEndian);
  }
}

function getInteger(view: DataView, at: number, { kind, size, littleEndian }: NumberType): bigint {
  if (size === 8) return view[kind === 'signed' ? 'getBigInt64' : 'getBigUint64'](at, littleEndian);
  const value =
    size === 1
      ? view.getInt8(at)
      : size === 2
        ? view.getInt16(at, littleEndian)
        : view.getInt32(at, littleEndian);
  return BigInt(kind === 'signed' || value >= 0 ? value : value + 2 ** (size * 8));
}

function setInteger(view: DataView, at: number, { size, littleEndian }: NumberType, value: bigint): void {
  if (size === 8) return view.setBigUint64(at, value, littleEndian);
  const low = Number(BigInt.asIntN(32, value));
  if (size === 1) view.setInt8(at, low);
  else if (size === 2) view.setInt16(at, low, littleEndian);
  else view.setInt32(at, low, littleEndian);
}

/** Combines each element of `data`, in place, with the element of `operands` at the same index. */
export function operatePlain(
  name: OperationName,
  type: NumberType,
  data: Uint8Array,
  operands: Uint8Array,
): void {
  const [elements, values] = [viewOf(data), viewOf(operands)];
  const floatStep = type.kind === 'float' && ON_FLOATS[name];
  if (floatStep) return onFloats(floatStep, type, elements, values);
  const [step, bits] = [ON_INTEGERS[name], BigInt(type.size * 8)];
  for (let at = 0; at < data.length; at += type.size) {
    setInteger(elements, at, type, step(getInteger(elements, at, type), getInteger(values, at, type), bits));
  }
}
