// How many bytes a field asks for. They may be more than there are.
import { PLAIN_STYLE, type Codec } from '../../base/values/codec.js';
import { kindOfStream, measureStream, resolveDecoding } from '../decoding/compressed.js';
import { DataMismatch } from '../interruptions.js';
import { holds } from '../language/expression.js';
import type { LeafType } from '../language/leaf-types.js';
import type { FieldSpec } from '../language/spec.js';
import type { Place } from '../model/place.js';
import { searchForward } from '../model/search.js';
import { codeUnitOf } from '../model/text-encoding.js';

export interface Extent {
  readonly size: number;
  readonly problem?: string;
}

const WIDEST_INTEGER = 16;
const MOST_DIGITS = 32;
const ZEROS = [1, 2, 4].map((unit) => new Uint8Array(unit));

function unended({ offset, limit }: Place, missing: string): Extent {
  return { size: limit - offset, problem: `the data ends before ${missing}` };
}

/** How far it is to the first `mark` that is a whole number of marks away; undefined if `to` comes first. */
export function distanceTo(
  mark: Uint8Array,
  { tree, stream, offset }: Place,
  to: number,
): number | undefined {
  const search = { tree, reader: stream.reader, purpose: mark, from: offset, to };
  const found = searchForward(
    search,
    mark,
    mark.length > 1 ? (at) => (at - offset) % mark.length === 0 : undefined,
  );
  return found === undefined ? undefined : found - offset;
}

function measureToMark(spec: FieldSpec, place: Place): Extent {
  const { bytes, where } = spec.endsAt!;
  const { tree, stream, offset, limit } = place;
  const found = searchForward(
    { tree, reader: stream.reader, purpose: spec, from: offset, to: limit },
    bytes,
    where && ((at) => holds(where, { ...place, offset: at, given: BigInt(at - offset) })),
  );
  return found === undefined ? unended(place, 'the mark that ends it') : { size: found - offset };
}

function measureString(spec: FieldSpec, place: Place): Extent {
  const unit = codeUnitOf(spec.encoding);
  const length = distanceTo(ZEROS[unit >> 1]!, place, place.limit);
  return length === undefined ? unended(place, 'the zero that ends it') : { size: length + unit };
}

/** For a type whose values say by themselves how long they are. */
function measureByDecoding(codec: Codec, place: Place, littleEndian: boolean): Extent {
  const { stream, offset, limit } = place;
  const bytes = stream.reader.bytes(offset, Math.min(codec.size, limit - offset));
  const reading = codec.decode(bytes, { ...PLAIN_STYLE, littleEndian });
  if (!reading) return unended(place, 'its last byte');
  // Bytes that are no value leave open where the next field starts, unless a LEB128 number's last byte is there.
  const hasEnd = reading.value !== null || (codec.kind === 'leb128' && bytes[reading.size - 1]! < 0x80);
  return { size: reading.size, problem: hasEnd ? undefined : reading.text };
}

/** For bytes, text or a structure that a size, a terminator or the end of a compressed stream bounds. */
export function measureBounded(spec: FieldSpec, place: Place, declared: number | undefined): Extent {
  if (declared !== undefined) return { size: declared };
  const { delimiter, decoding } = spec;
  const rest = { size: place.limit - place.offset };
  if (!delimiter?.terminator) {
    const stream = decoding && resolveDecoding(decoding, place);
    return stream ? measureStream(place, stream) : rest;
  }
  const { terminator, consumes, mayBeMissing } = delimiter;
  const length = distanceTo(terminator, place, place.limit);
  if (length !== undefined) return { size: length + (consumes ? terminator.length : 0) };
  return mayBeMissing ? rest : unended(place, 'its terminator');
}

export function measureLeaf(
  spec: FieldSpec,
  type: LeafType,
  place: Place,
  declared: number | undefined,
  littleEndian: boolean,
): Extent {
  if (type.size !== undefined && declared !== undefined && declared !== type.size && !spec.isSubstream)
    return { size: declared, problem: `its size is ${declared}, but that of ${type.name} is ${type.size}` };
  if ('codec' in type && type.codec.sizeVaries) return measureByDecoding(type.codec, place, littleEndian);
  const size = type.size ?? declared;
  if (size !== undefined) {
    const widest = type.kind === 'integer' ? WIDEST_INTEGER : type.kind === 'digits' ? MOST_DIGITS : Infinity;
    if (size > widest) throw new DataMismatch(`a number has at most ${widest} bytes, not ${size}`);
    return { size };
  }
  if (spec.endsAt) return measureToMark(spec, place);
  if (type.kind === 'compressed') return measureStream(place, kindOfStream(spec, type, place));
  if (spec.delimiter ?? spec.decoding) return measureBounded(spec, place, undefined);
  if (type.kind === 'string') return measureString(spec, place);

  return { size: place.limit - place.offset };
}
