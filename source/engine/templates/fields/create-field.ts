import { counted, formatOffset, quoted } from '../../base/text/format.js';
import { DataMismatch, reasonOf } from '../interruptions.js';
import { amountOf, holds } from '../language/expression.js';
import { ABSENT, BYTES } from '../language/leaf-types.js';
import { toPlain } from '../language/operators.js';
import type { Scope } from '../language/scope.js';
import type { FieldSpec, Inherited, StructType, Type, TypeUse } from '../language/spec.js';
import { DEPTH_LIMIT } from '../limits.js';
import { ArrayField } from './array-field.js';
import { computedField } from './computed-field.js';
import type { Field } from '../model/field.js';
import { LeafField } from './leaf-field.js';
import { measureBounded, measureLeaf } from './measure.js';
import { moved, type Place } from '../model/place.js';
import { Stream } from '../model/stream.js';
import { StructField } from './struct-field.js';

/** Marks where evaluation could not go on. It takes no bytes. */
export function brokenField(spec: FieldSpec, place: Place, problem: string): Field {
  const { name } = spec.type.kind === 'switch' ? BYTES : spec.type;
  return new LeafField(spec, place, place.parent?.littleEndian ?? true, problem, { kind: 'bytes', name }, 0);
}

/** Why `size` bytes do not fit at a place, if they do not. */
export function shortage({ stream, offset, limit }: Place, size: number): string | undefined {
  if (offset + size <= limit) return undefined;
  const whole = stream.decodedFrom ? 'the decoded data' : 'the data';
  const container = limit === stream.reader.size ? whole : 'its container';
  if (!Number.isInteger(offset) || !Number.isInteger(size))
    return `it needs ${counted(size * 8, 'bit')}, but ${container} ends after ${(limit - offset) * 8}`;
  return `it needs ${counted(BigInt(size), 'byte')}, but ${container} ends after ${limit - offset}`;
}

function isLittleEndian({ bigEndian }: Inherited, scope: Scope, inherited: boolean): boolean {
  if (bigEndian === undefined) return inherited;
  return !(typeof bigEndian === 'boolean' ? bigEndian : holds(bigEndian, scope));
}

function chooseType({ type, size, delimiter, over }: FieldSpec, place: Place): Type | TypeUse {
  if (type.kind !== 'switch') return type;
  const value = toPlain(type.subject.evaluate(place));
  const chosen = type.cases.get(String(value)) ?? type.fallback;
  if (chosen) return chosen;
  if (size ?? delimiter) return type.otherwise ?? BYTES;
  if (type.otherwise || over !== undefined) return ABSENT;
  const shown = typeof value === 'string' ? quoted(value) : `${value} (0x${value.toString(16)})`;
  throw new DataMismatch(`the template has no case for ${shown}`);
}

/** Follows `at`, which leaves the bounds of any container behind. */
function relocate(spec: FieldSpec, place: Place, scope: Scope): Place {
  const stream = spec.stream ? spec.stream.evaluate(scope) : place.stream;
  if (!(stream instanceof Stream)) throw new DataMismatch('its io is not a stream');
  const at = amountOf(spec.at!, scope, 'offset');
  const offset = stream.start + at;
  if (offset > stream.end) {
    const whole = stream.end === stream.reader.size ? 'the data' : 'its container';
    throw new DataMismatch(`its offset (${formatOffset(BigInt(at))}) is past the end of ${whole}`);
  }
  return moved(place, offset, stream.end, stream);
}

/** A structure that is given arguments may well come back to the same bytes. */
function refuseCycle(spec: FieldSpec, { parent, stream, offset }: Place, type: Type | undefined): void {
  if (type?.kind === 'struct' ? type.parameters.length > 0 : type !== undefined) return;
  for (let above = parent; above; above = above.parent) {
    if (above.place.offset !== offset || above.stream !== stream) continue;
    if (type ? above.type === type && (above.spec === spec || type === spec.type) : above.spec === spec)
      throw new DataMismatch(
        `the offsets form a cycle, back to ${formatOffset(BigInt(offset - stream.start))}`,
      );
  }
}

function buildStruct(
  spec: FieldSpec,
  place: Place,
  littleEndian: boolean,
  use: StructType | TypeUse,
  declared: number | undefined,
): Field {
  const type = use.kind === 'use' ? use.type : use;
  const isBounded = declared !== undefined || spec.delimiter !== undefined || spec.decoding !== undefined;
  const extent = isBounded ? measureBounded(spec, place, declared) : undefined;
  const problem = extent && (extent.problem ?? shortage(place, extent.size));
  const size = extent && Math.min(extent.size, place.limit - place.offset);
  const field = new StructField(spec, place, type.isTemplate || littleEndian, problem, type, size);
  if (use.kind === 'use') field.arguments = use.arguments.map((argument) => argument.evaluate(place));
  if (spec.givenParent) field.givenParent = spec.givenParent.evaluate(place);
  if (type.bigEndian !== undefined) {
    const isOwn = typeof type.bigEndian === 'object' && (type.unit !== undefined || field.opensStream);
    field.littleEndian = isLittleEndian(type, isOwn ? field.firstPlace : place, littleEndian);
  }
  return field;
}

/** Only bits, and structures that may start with some, can begin within a byte. */
function aligned(spec: FieldSpec, place: Place, type: Type | TypeUse | FieldSpec['type']): Place {
  if (type.kind === 'bitstream' || type.kind === 'switch' || type === ABSENT) return place;
  const held = type.kind === 'use' ? type.type : type;
  if (held.kind === 'struct' && !held.startsOnByte && !spec.size && !spec.delimiter) return place;
  return moved(place, Math.ceil(place.offset), place.limit);
}

function build(spec: FieldSpec, given: Place, isElement: boolean): Field {
  if (given.depth > DEPTH_LIMIT)
    throw given.tree.limitMet(`fields are nested past the limit of ${DEPTH_LIMIT}`);
  const inherited = given.parent?.littleEndian ?? true;
  const littleEndian = isElement ? inherited : isLittleEndian(spec, given, inherited);
  const isWithinByte = !Number.isInteger(given.offset);
  if (spec.repetition && !isElement) {
    if (spec.at) refuseCycle(spec, given, undefined);
    return ArrayField.create(spec, isWithinByte ? aligned(spec, given, spec.type) : given, littleEndian);
  }
  const type = chooseType(spec, given);
  const place = isWithinByte ? aligned(spec, given, type) : given;
  const declared = spec.size && amountOf(spec.size, place, 'size');
  if (type.kind === 'struct' || type.kind === 'use') {
    if (spec.at && !isElement) refuseCycle(spec, place, type.kind === 'use' ? type.type : type);
    return buildStruct(spec, place, littleEndian, type, declared);
  }
  const ownOrder = type.littleEndian ?? littleEndian;
  const room = place.limit - place.offset;
  // Most fields have the size of their type, and are all there.
  if (type.size !== undefined && type.size <= room && (declared === undefined || spec.isSubstream))
    return new LeafField(spec, place, ownOrder, undefined, type, type.size);
  const { size, problem } = measureLeaf(spec, type, place, declared, ownOrder);
  return new LeafField(spec, place, ownOrder, problem ?? shortage(place, size), type, Math.min(size, room));
}

/**
 * Never fails: where the data does not fit the template, the field that it gives has a problem. Its value, or
 * its offset, is evaluated in `scope`.
 */
export function createField(spec: FieldSpec, given: Place, scope: Scope = given): Field {
  const isElement = given.parent?.shape === 'array';
  let place = given;
  place.tree.countVisit();
  try {
    if (spec.value) return computedField(spec, place, spec.value.evaluate(scope));
    if (spec.at && !isElement) place = relocate(spec, given, scope);
    return build(spec, place, isElement);
  } catch (error) {
    return brokenField(spec, place, reasonOf(error));
  }
}
