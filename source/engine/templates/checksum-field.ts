import { Rope } from '../rope/rope.js';
import { formatOffset } from '../text/format.js';
import type { LeafField } from './fields/leaf-field.js';
import { Fault } from './interruptions.js';
import { amountOf, holds } from './language/expression.js';
import { toInteger } from './language/operators.js';
import type { Plain } from './language/scope.js';
import { isInteger } from './language/value-types.js';

/** The bytes to be summed, with the checksum's own blanked. */
function coveredContent(field: LeafField, from: number, to: number, blank: number): Rope {
  const { content } = field.tree.reader;
  const overlaps = field.offset < to && from < field.end;
  const blanks = (): Rope => Rope.of(new Uint8Array(field.size).fill(blank));
  const blanked = overlaps ? content.splice(BigInt(field.offset), BigInt(field.size), blanks()) : content;
  return blanked.slice(BigInt(from), BigInt(to));
}

const WIDEST_CHECKSUM = 64;

/** What a checksum field should hold; undefined if it is none, or is not in use. It may throw a `Fault`. */
export function expectedChecksum(field: LeafField): Plain | undefined {
  const { spec, tree, type, littleEndian } = field;
  const { checksum } = spec;
  if (!checksum || field.problem) return undefined;
  const scope = field.scope(true);
  if (checksum.condition && !holds(checksum.condition, scope)) return undefined;
  if (field.size > WIDEST_CHECKSUM) throw new Fault(`a checksum has at most ${WIDEST_CHECKSUM} bytes`);
  const [from, to] = [amountOf(checksum.from, scope, 'range'), amountOf(checksum.to, scope, 'range')];
  if (from > to || to > tree.size) {
    const range = `${formatOffset(BigInt(from))}..${formatOffset(BigInt(to))}`;
    throw new Fault(`the range of the checksum, ${range}, is not all there`);
  }
  const { algorithm, blank, inflate, result } = checksum;
  const options = { algorithm, littleEndian, inflates: inflate !== undefined && holds(inflate, scope) };
  const hole = field.offset < to && from < field.end ? field.offset : '';
  const key = [algorithm, littleEndian, options.inflates, from, to, hole].join(' ');
  const digits = tree.computed(key, async (job) => {
    const { sumOf } = await import('./streams.js');
    return (await sumOf(coveredContent(field, from, to, blank), options, job)).toString('hex');
  });
  if (!isInteger(type)) return digits;
  const sum = BigInt(`0x${digits}`);
  const value = result ? toInteger(result.evaluate(field.scope(true, sum))) : sum;
  if (type.kind !== 'integer') return value;
  return type.signed ? BigInt.asIntN(field.size * 8, value) : BigInt.asUintN(field.size * 8, value);
}
