// The plain twin of the operations kernel. It also serves the types that the kernel has no lanes for.
import { floatWriter, integerWriter, numberReader } from '../base/values/number-access.js';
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

/** Combines each element of `data`, in place, with the element of `operands` at the same index. */
export function operatePlain(
  name: OperationName,
  type: NumberType,
  data: Uint8Array,
  operands: Uint8Array,
): void {
  // Swapping the bytes of a float works on its bits.
  if (type.kind === 'float' && !ON_FLOATS[name])
    return operatePlain(name, { ...type, kind: 'unsigned' }, data, operands);
  const [element, operand] = [numberReader(type, data), numberReader(type, operands)];
  if (type.kind === 'float') {
    const [step, write] = [ON_FLOATS[name]!, floatWriter(type, data)];
    for (let at = 0; at < data.length; at += type.size) {
      const result = step(Number(element(at)), Number(operand(at)));
      if (result !== undefined) write(at, result);
    }
    return;
  }
  const [step, bits, write] = [ON_INTEGERS[name], BigInt(type.size * 8), integerWriter(type, data)];
  for (let at = 0; at < data.length; at += type.size)
    write(at, step(BigInt(element(at)), BigInt(operand(at)), bits));
}
