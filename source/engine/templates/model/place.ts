import type { FieldTree } from '../tree.js';
import type { Field } from './field.js';
import type { Stream } from './stream.js';

/** Where a field stands. */
export interface Place {
  readonly tree: FieldTree;
  readonly stream: Stream;
  readonly parent: Field | undefined;
  /** Among the parent's children. A member that is read on demand learns it once they are listed. */
  index: number;
  /** In the stream's reader. Among bit fields it has a fraction, in eighths. */
  readonly offset: number;
  /** The end of the stream, or of the nearest container that has a size. */
  readonly limit: number;
  readonly depth: number;
  /** What the element before this one handed on. */
  readonly carry: bigint;
}

/** Every place is made here, so that all have one shape. */
export function placeIn(
  parent: Field,
  stream: Stream,
  index: number,
  offset: number,
  limit: number,
  carry: bigint = 0n,
): Place {
  const { tree, depth } = parent.place;
  return { tree, stream, parent, index, offset, limit, depth: depth + 1, carry };
}

export function moved(place: Place, offset: number, limit: number, stream: Stream = place.stream): Place {
  const { tree, parent, index, depth, carry } = place;
  return { tree, stream, parent, index, offset, limit, depth, carry };
}
