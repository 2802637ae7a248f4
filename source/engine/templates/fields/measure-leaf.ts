import { PLAIN_STYLE, type Codec } from '../../base/values/codec.js';
import { DataMismatch } from '../interruptions.js';
import { holds } from '../language/expression.js';
import type { LeafType } from '../language/leaf-types.js';
import type { FieldSpec } from '../language/spec.js';
import type { Place } from './field.js';
import { codeUnitOf } from './text-encoding.js';

interface Extent {
  readonly size: number;
  readonly problem?: string;
}

const WIDEST_INTEGER = 16;
const WIDEST_OCTAL = 32;
/** A window of bytes searched takes about as long as this many fields. */
const SEARCH_COST = 16;

/** The distance to the first `mark` that `accept` takes; undefined if the container ends first. */
function search(
  spec: FieldSpec,
  { tree, offset, limit }: Place,
  mark: Uint8Array,
  accept: (distance: number) => boolean,
): number | undefined {
  const key = `${tree.serialOf(spec)}@${offset}`;
  for (let from = tree.searches.get(key) ?? offset; from + mark.length <= limit;) {
    if (from > offset) tree.searches.set(key, from);
    tree.suspendIfOverdue(SEARCH_COST);
    const bytes = tree.reader.bytesFrom(from, mark.length).subarray(0, limit - from);
    for (let index = bytes.indexOf(mark); index >= 0; index = bytes.indexOf(mark, index + 1))
      if (accept(from + index - offset)) return from + index - offset;
    from += bytes.length - mark.length + 1;
  }
  return undefined;
}

function measureToMark(spec: FieldSpec, place: Place): Extent {
  const { bytes, where } = spec.endsAt!;
  const size = search(spec, place, bytes, (distance) => {
    return !where || holds(where, { ...place, offset: place.offset + distance, given: BigInt(distance) });
  });
  return size === undefined ? unended(place, 'the mark that ends it') : { size };
}

function measureString(spec: FieldSpec, place: Place): Extent {
  const unit = codeUnitOf(spec.encoding);
  const length = search(spec, place, new Uint8Array(unit), (distance) => distance % unit === 0);
  return length === undefined ? unended(place, 'the zero that ends it') : { size: length + unit };
}

/** For a type whose values say by themselves how long they are. */
function measureByDecoding(codec: Codec, place: Place, littleEndian: boolean): Extent {
  const { tree, offset, limit } = place;
  const bytes = tree.reader.bytes(offset, Math.min(codec.size, limit - offset));
  const reading = codec.decode(bytes, { ...PLAIN_STYLE, littleEndian });
  if (!reading) return unended(place, 'its last byte');
  // Bytes that are no value leave open where the next field starts, unless a LEB128 number's last byte is there.
  const hasEnd = reading.value !== null || (codec.kind === 'leb128' && bytes[reading.size - 1]! < 0x80);
  return { size: reading.size, problem: hasEnd ? undefined : reading.text };
}

function measureDeflate(place: Place): Extent {
  const { tree, offset, limit } = place;
  return tree.computed(`deflate ${offset} ${limit}`, async (job) => {
    const { deflateExtent } = await import('../streams.js');
    return deflateExtent(tree.reader.content.slice(BigInt(offset), BigInt(limit)), job);
  });
}

function unended({ offset, limit }: Place, missing: string): Extent {
  return { size: limit - offset, problem: `the data ends before ${missing}` };
}

/** The bytes that a value asks for. They may be more than there are. */
export function measureLeaf(
  spec: FieldSpec,
  type: LeafType,
  place: Place,
  declared: number | undefined,
  littleEndian: boolean,
): Extent {
  if (type.size !== undefined && declared !== undefined && declared !== type.size)
    return { size: declared, problem: `its size is ${declared}, but that of ${type.name} is ${type.size}` };
  if ('codec' in type && type.codec.sizeVaries) return measureByDecoding(type.codec, place, littleEndian);
  const size = type.size ?? declared;
  if (size !== undefined) {
    const widest = type.kind === 'integer' ? WIDEST_INTEGER : type.kind === 'octal' ? WIDEST_OCTAL : Infinity;
    if (size > widest) throw new DataMismatch(`a number has at most ${widest} bytes, not ${size}`);
    return { size };
  }
  if (spec.endsAt) return measureToMark(spec, place);
  if (type.kind === 'string') return measureString(spec, place);
  if (type.kind === 'deflate') return measureDeflate(place);
  return { size: place.limit - place.offset };
}
