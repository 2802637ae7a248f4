// The plainest way to do each modification, on a whole array.
import fc from 'fast-check';
import {
  decodeNumber,
  encodeNumber,
  NUMBER_TYPES,
  numberType,
} from '../../../source/engine/base/values/number-types.js';
import { OPERATION_NAMES, type OperationName } from '../../../source/engine/modify/operation.js';

export const ALL_TYPES = NUMBER_TYPES.flatMap(({ name }) => [name, `${name}be`]);

export const worksOn = (name: OperationName, type: string) =>
  numberType(type)!.kind !== 'float' ||
  ['assign', 'add', 'sub', 'mul', 'div', 'floor', 'ceil', 'swap'].includes(name);

export function valueFor(name: OperationName, typeName: string): fc.Arbitrary<bigint | number | undefined> {
  const { kind, size } = numberType(typeName)!;
  const bits = BigInt(size * 8);
  if (['not', 'swap', 'bitrev'].includes(name)) return fc.constant(undefined);
  if (kind === 'float') return fc.constantFrom(1.5, -0.1, 7, ...(size < 4 ? [6e4, 1e-7] : [3e10, 1e-30]));
  if (name.startsWith('sh')) return fc.bigInt(0n, bits - 1n);
  if (name.startsWith('rot')) return fc.bigInt(-200n, 200n);
  const low = kind === 'signed' ? -(2n ** (bits - 1n)) : 0n;
  const small = fc.bigInt(kind === 'signed' ? -3n : 0n, 3n);
  return fc
    .oneof(small, fc.bigInt(low, low + 2n ** bits - 1n))
    .filter((value) => name !== 'div' || value !== 0n);
}

export const anyOperation = fc
  .tuple(fc.constantFrom(...OPERATION_NAMES), fc.constantFrom(...ALL_TYPES))
  .filter(([name, type]) => worksOn(name, type))
  .chain(([name, type]) => valueFor(name, type).map((value) => ({ name, type, value })));

function onInteger(name: OperationName, x: bigint, v: bigint, bits: number) {
  const digits = BigInt.asUintN(bits, x).toString(2).padStart(bits, '0');
  const turned = (left: bigint) => {
    const by = ((Number(left) % bits) + bits) % bits;
    return BigInt(`0b${digits.slice(by)}${digits.slice(0, by)}`);
  };
  const results = {
    assign: () => v,
    add: () => x + v,
    sub: () => x - v,
    mul: () => x * v,
    div: () => x / v,
    floor: () => (x > v ? x : v),
    ceil: () => (x < v ? x : v),
    or: () => x | v,
    xor: () => x ^ v,
    and: () => x & v,
    not: () => -x - 1n,
    shl: () => x * 2n ** v,
    shr: () => x >> v,
    rotl: () => turned(v),
    rotr: () => turned(-v),
    swap: () => BigInt(`0b${digits.match(/.{8}/g)!.reverse().join('')}`),
    bitrev: () => BigInt(`0b${[...digits].reverse().join('')}`),
  };
  return BigInt.asUintN(bits, results[name]());
}

/** Changes `span` in place, less its tail. */
export function naiveOperation(
  span: Uint8Array,
  name: OperationName,
  typeName: string,
  value?: bigint | number,
) {
  const type = numberType(typeName)!;
  for (let at = 0; at + type.size <= span.length; at += type.size) {
    const element = span.subarray(at, at + type.size);
    const x = decodeNumber(type, element);
    if (typeof x === 'bigint') {
      const result = onInteger(name, x, BigInt(value ?? 0), type.size * 8);
      element.set(encodeNumber({ ...type, kind: 'unsigned' }, result));
    } else if (name === 'swap') element.reverse();
    else {
      const v = type.format.fromBits(type.format.toBits(Number(value)));
      if ((name === 'floor' && !(x < v)) || (name === 'ceil' && !(x > v))) continue;
      const result =
        name === 'add' ? x + v : name === 'sub' ? x - v : name === 'mul' ? x * v : name === 'div' ? x / v : v;
      const view = new DataView(element.buffer, element.byteOffset);
      if (type.size < 4) element.set(encodeNumber({ ...type, kind: 'unsigned' }, type.format.toBits(result)));
      else view[type.size === 4 ? 'setFloat32' : 'setFloat64'](0, result, type.littleEndian);
    }
  }
}
