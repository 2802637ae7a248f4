import { counted, formatOffset } from '../base/text/format.js';
import { hexToBytes, resolveDecoding } from './decoding/compressed.js';
import { sumOf, type Sum } from './decoding/sum.js';
import type { LeafField } from './fields/leaf-field.js';
import { DataMismatch, reasonOf } from './interruptions.js';
import { amountOf, holds, type Expression } from './language/expression.js';
import { isInteger } from './language/leaf-types.js';
import { toInteger, toPlain, type Simple } from './language/operators.js';
import type { Scope } from './language/scope.js';
import type { ChecksumSpec } from './language/spec.js';

const WIDEST_CHECKSUM = 64;

interface Expected {
  readonly value: Simple;
  /** What it covers, in the field's reader. */
  readonly from: number;
  readonly to: number;
  /** Why the data is wrong whatever the field holds, if it is. */
  readonly flaw?: string;
}

/** The offsets that two expressions give, in the reader. It throws a `DataMismatch` unless those bytes are all there. */
export function rangeBetween(from: Expression, to: Expression, scope: Scope): [from: number, to: number] {
  const { stream } = scope;
  const start = amountOf(from, scope, 'range');
  const end = amountOf(to, scope, 'range');
  if (start <= end && end <= stream.size) return [stream.start + start, stream.start + end];
  const range = `${formatOffset(BigInt(start))}..${formatOffset(BigInt(end))}`;
  throw new DataMismatch(`the range of the checksum, ${range}, is not all there`);
}

function sumFor(field: LeafField, checksum: ChecksumSpec, scope: Scope, from: number, to: number): Sum {
  const { algorithm, blank, decoding, seed, prefix, maybeSigned } = checksum;
  const { offset, end } = field;
  return sumOf(field.tree, {
    algorithm,
    maybeSigned,
    reader: scope.stream.reader,
    from,
    to,
    hole:
      offset < to && from < end ? { from: Math.max(offset, from), to: Math.min(end, to), blank } : undefined,
    decoded: decoding && resolveDecoding(decoding, scope),
    littleEndian: field.littleEndian,
    seed: seed && Number(BigInt.asUintN(32, toInteger(seed.evaluate(scope)))),
    prefix: prefix && hexToBytes(String(toPlain(prefix.evaluate(scope))), 'the prefix of the checksum'),
  });
}

function valueFor(field: LeafField, { result }: ChecksumSpec, sum: bigint): bigint {
  const { type, size } = field;
  const value = result ? toInteger(result.evaluate(field.scope(true, sum))) : sum;
  if (type.kind !== 'integer') return value;
  return type.signed ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value);
}

export function holdsValue(field: LeafField, value: Simple): boolean {
  try {
    return toPlain(field) === value;
  } catch (error) {
    reasonOf(error);
    return false;
  }
}

function lengthFlaw({ length }: ChecksumSpec, sum: Sum, scope: Scope): string | undefined {
  try {
    const stated = length && toInteger(length.evaluate(scope));
    if (stated === undefined || BigInt.asUintN(32, stated - BigInt(sum.length)) === 0n) return undefined;
    return `the data holds ${counted(sum.length, 'byte')}, but its stated size is ${stated}`;
  } catch (error) {
    return reasonOf(error);
  }
}

/** What a checksum field should hold; undefined if it is none, or is not in use. It may throw a `DataMismatch`. */
export function expectedChecksum(field: LeafField): Expected | undefined {
  const { checksum } = field.spec;
  if (!checksum || field.problem) return undefined;
  const scope = field.scope(true);
  if (checksum.condition && !holds(checksum.condition, scope)) return undefined;
  if (field.size > WIDEST_CHECKSUM) throw new DataMismatch(`a checksum has at most ${WIDEST_CHECKSUM} bytes`);
  const [from, to] = rangeBetween(checksum.from, checksum.to, scope);
  const sum = sumFor(field, checksum, scope, from, to);
  const total = BigInt(`0x${sum.digits}`);
  let value = isInteger(field.type) ? valueFor(field, checksum, total) : sum.digits;
  if (sum.negatives > 0) {
    const signed = valueFor(field, checksum, total - 256n * BigInt(sum.negatives));
    if (holdsValue(field, signed)) value = signed;
  }
  const endsEarly = sum.surplus > 0 && !holdsValue(field, value);
  const early = endsEarly ? `the compressed data ends ${counted(sum.surplus, 'byte')} early` : undefined;
  return { value, from, to, flaw: lengthFlaw(checksum, sum, scope) ?? early };
}
