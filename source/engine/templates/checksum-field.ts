import { counted, formatOffset, quoted } from '../base/text/format.js';
import { Rope } from '../document/rope.js';
import type { LeafField } from './fields/leaf-field.js';
import { DataMismatch, reasonOf } from './interruptions.js';
import { amountOf, holds, type Expression } from './language/expression.js';
import { isInteger } from './language/leaf-types.js';
import { toInteger, toPlain } from './language/operators.js';
import type { PlainValue, Scope } from './language/scope.js';
import type { ChecksumSpec } from './language/spec.js';
import type { Sum, SumOptions } from './streams.js';

const WIDEST_CHECKSUM = 64;

interface Expected {
  readonly value: PlainValue;
  /** Why the data is wrong whatever the field holds, if it is. */
  readonly flaw?: string;
}

/** The offsets that two expressions give. It throws a `DataMismatch` unless those bytes are all there. */
export function rangeBetween(from: Expression, to: Expression, scope: Scope): [from: number, to: number] {
  const [start, end] = [amountOf(from, scope, 'range'), amountOf(to, scope, 'range')];
  if (start <= end && end <= scope.tree.size) return [start, end];
  const range = `${formatOffset(BigInt(start))}..${formatOffset(BigInt(end))}`;
  throw new DataMismatch(`the range of the checksum, ${range}, is not all there`);
}

/** The bytes to be summed, with the checksum's own blanked or left out. */
function coveredContent(field: LeafField, from: number, to: number, blank: ChecksumSpec['blank']): Rope {
  const covered = field.tree.reader.content.slice(BigInt(from), BigInt(to));
  const start = Math.max(field.offset, from);
  const length = Math.min(field.end, to) - start;
  if (length <= 0) return covered;
  const blanks = blank === 'skip' ? Rope.EMPTY : Rope.of(new Uint8Array(length).fill(blank));
  return covered.splice(BigInt(start - from), BigInt(length), blanks);
}

function sumFor(field: LeafField, checksum: ChecksumSpec, scope: Scope): Sum {
  const { algorithm, blank, inflate, seed, prefix, maybeSigned } = checksum;
  const [from, to] = rangeBetween(checksum.from, checksum.to, scope);
  const options: SumOptions = {
    algorithm,
    maybeSigned,
    littleEndian: field.littleEndian,
    inflates: inflate !== undefined && holds(inflate, scope),
    seed: seed && Number(BigInt.asUintN(32, toInteger(seed.evaluate(scope)))),
    prefix: prefix ? String(toPlain(prefix.evaluate(scope))) : '',
  };
  if (!/^([\da-f]{2})*$/i.test(options.prefix))
    throw new DataMismatch(`the prefix of the checksum, ${quoted(options.prefix)}, is not hex`);
  const hole = field.offset < to && from < field.end ? [field.offset, field.size, blank] : [];
  return field.tree.computed([JSON.stringify(options), from, to, ...hole].join(' '), async (job) => {
    const { sumOf } = await import('./streams.js');
    return sumOf(coveredContent(field, from, to, blank), options, job);
  });
}

function valueFor(field: LeafField, { result }: ChecksumSpec, sum: bigint): bigint {
  const { type, size } = field;
  const value = result ? toInteger(result.evaluate(field.scope(true, sum))) : sum;
  if (type.kind !== 'integer') return value;
  return type.signed ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value);
}

export function holdsValue(field: LeafField, value: PlainValue): boolean {
  try {
    return field.value === value;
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
  const sum = sumFor(field, checksum, scope);
  const total = BigInt(`0x${sum.digits}`);
  let value = isInteger(field.type) ? valueFor(field, checksum, total) : sum.digits;
  if (sum.negatives > 0) {
    const signed = valueFor(field, checksum, total - 256n * BigInt(sum.negatives));
    if (holdsValue(field, signed)) value = signed;
  }
  const endsEarly = sum.surplus > 0 && !holdsValue(field, value);
  const early = endsEarly ? `the compressed data ends ${counted(sum.surplus, 'byte')} early` : undefined;
  return { value, flaw: lengthFlaw(checksum, sum, scope) ?? early };
}
