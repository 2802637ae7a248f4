import { decodedStream } from '../decoding/decoded-stream.js';
import type { Delimiter } from '../language/spec.js';
import type { Field } from '../model/field.js';
import { distanceTo } from './measure.js';
import { searchBackward } from '../model/search.js';
import type { Stream } from '../model/stream.js';

function lengthWithin(field: Field, size: number, { terminator, includes, padding }: Delimiter): number {
  const { place, spec } = field;
  const { tree, stream, offset } = place;
  // A terminator that is left for the next field lies just past this one.
  const to = spec.size ? offset + size : Math.min(place.limit, offset + size + (terminator?.length ?? 0));
  const length = terminator && distanceTo(terminator, place, to);
  if (length !== undefined) return length + (includes ? terminator!.length : 0);
  if (padding === undefined) return size;
  const search = { tree, reader: stream.reader, purpose: spec, from: offset, to: offset + size };
  const last = searchBackward(search, 0, (bytes) => bytes.findLastIndex((byte) => byte !== padding));
  return last === undefined ? 0 : last + 1 - offset;
}

/** What the `size` bytes of a field hold: less any terminator and padding, and decoded. */
export function contentOf(field: Field, size: number): Stream {
  const { delimiter, decoding } = field.spec;
  const { stream, offset } = field;
  const stored = stream.window(offset, offset + (delimiter ? lengthWithin(field, size, delimiter) : size));
  return decoding && field.type?.kind !== 'compressed' ? decodedStream(field, stored, decoding) : stored;
}
