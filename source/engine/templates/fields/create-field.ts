import { counted, formatOffset, quoted } from '../../base/text/format.js';
import { DataMismatch, reasonOf } from '../interruptions.js';
import { amountOf, holds } from '../language/expression.js';
import { BYTES } from '../language/leaf-types.js';
import { toPlain } from '../language/operators.js';
import type { FieldSpec, Inherited, Type } from '../language/spec.js';
import { DEPTH_LIMIT } from '../limits.js';
import { ArrayField } from './array-field.js';
import type { Field, Place } from './field.js';
import { LeafField } from './leaf-field.js';
import { measureLeaf } from './measure-leaf.js';
import { StructField } from './struct-field.js';

/** Marks where evaluation could not go on. It takes no bytes. */
export function brokenField(spec: FieldSpec, place: Place, problem: string): Field {
  const type = spec.type.kind === 'switch' ? BYTES : spec.type;
  const littleEndian = place.parent?.littleEndian ?? true;
  return new LeafField({ spec, place, littleEndian, problem }, { kind: 'bytes', name: type.name }, 0);
}

/** Why `size` bytes do not fit at a place, if they do not. */
export function shortage({ tree, offset, limit }: Place, size: number): string | undefined {
  if (offset + size <= limit) return undefined;
  const container = limit === tree.size ? 'the data' : 'its container';
  return `it needs ${counted(BigInt(size), 'byte')}, but ${container} ends after ${limit - offset}`;
}

function isLittleEndian({ bigEndian }: Inherited, place: Place, inherited: boolean): boolean {
  if (bigEndian === undefined) return inherited;
  return !(typeof bigEndian === 'boolean' ? bigEndian : holds(bigEndian, place));
}

function chooseType({ type, size }: FieldSpec, place: Place): Type {
  if (type.kind !== 'switch') return type;
  const value = toPlain(type.subject.evaluate(place));
  const chosen = type.cases.get(String(value)) ?? type.fallback ?? (size && BYTES);
  if (chosen) return chosen;
  const shown = typeof value === 'string' ? quoted(value) : `${value} (0x${value.toString(16)})`;
  throw new DataMismatch(`the template has no case for ${shown}`);
}

/** Follows `at`, which leaves the bounds of any container behind. */
function relocate(spec: FieldSpec, place: Place): Place {
  const { tree } = place;
  const offset = amountOf(spec.at!, place, 'offset');
  if (offset > tree.size)
    throw new DataMismatch(`its offset (${formatOffset(BigInt(offset))}) is past the end of the data`);
  for (let ancestor = place.parent; ancestor; ancestor = ancestor.parent) {
    if (ancestor.offset === offset && (ancestor.spec === spec || ancestor.type === spec.type))
      throw new DataMismatch(`the offsets form a cycle, back to ${formatOffset(BigInt(offset))}`);
  }
  return { ...place, offset, limit: tree.size };
}

function build(spec: FieldSpec, place: Place, isElement: boolean): Field {
  if (place.depth > DEPTH_LIMIT) throw new DataMismatch(`fields are nested past the limit of ${DEPTH_LIMIT}`);
  const inherited = place.parent?.littleEndian ?? true;
  const littleEndian = isElement ? inherited : isLittleEndian(spec, place, inherited);
  if (spec.repetition && !isElement)
    return ArrayField.create({ spec, place, littleEndian, problem: undefined });
  const type = chooseType(spec, place);
  const declared = spec.size && amountOf(spec.size, place, 'size');
  const room = place.limit - place.offset;
  if (type.kind === 'struct') {
    const problem = declared === undefined ? undefined : shortage(place, declared);
    const setup = { spec, place, littleEndian: isLittleEndian(type, place, littleEndian), problem };
    return new StructField(setup, type, declared && Math.min(declared, room));
  }
  const ownOrder = type.littleEndian ?? littleEndian;
  const { size, problem } = measureLeaf(spec, type, place, declared, ownOrder);
  const setup = { spec, place, littleEndian: ownOrder, problem: problem ?? shortage(place, size) };
  const computed = spec.value && toPlain(spec.value.evaluate(place));
  return new LeafField(setup, type, Math.min(size, room), computed);
}

/** Never fails: where the data does not fit the template, the field that it gives has a problem. */
export function createField(spec: FieldSpec, given: Place): Field {
  const isElement = given.parent?.shape === 'array';
  let place = given;
  place.tree.countVisit();
  try {
    if (spec.at && !isElement) place = relocate(spec, given);
    return build(spec, place, isElement);
  } catch (error) {
    return brokenField(spec, place, reasonOf(error));
  }
}
