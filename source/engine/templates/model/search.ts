// Looking for a mark in the data. A long search is suspended, and goes on from where it was.
import type { Reader } from './reader.js';
import type { FieldTree } from '../tree.js';

/** A window of bytes searched takes about as long as this many fields. */
const WINDOW_COST = 16;
const BACKWARD_WINDOW = 16 * 1024;

export interface Search {
  readonly tree: FieldTree;
  readonly reader: Reader;
  /** Tells this search from others in the same range. */
  readonly purpose: object | string;
  readonly from: number;
  readonly to: number;
}

function keyOf({ tree, reader, purpose, from, to }: Search): string {
  const name = typeof purpose === 'string' ? purpose : tree.serialOf(purpose);
  return `${name} ${tree.serialOf(reader)} ${from} ${to}`;
}

/** The offset of the first `mark` that lies wholly in the range, and that `accept` takes. */
export function searchForward(
  search: Search,
  mark: Uint8Array,
  accept?: (offset: number) => boolean,
): number | undefined {
  const { tree, reader, to } = search;
  // Most marks are near, and are found before a key is needed.
  let key: string | undefined;
  for (let from = search.from; from + mark.length <= to;) {
    const bytes = reader.bytesFrom(from, mark.length, to);
    for (let index = bytes.indexOf(mark); index >= 0; index = bytes.indexOf(mark, index + 1))
      if (!accept || accept(from + index)) return from + index;
    from += bytes.length - mark.length + 1;
    if (key === undefined) from = Math.max(from, tree.searches.get((key = keyOf(search))) ?? 0);
    tree.searches.set(key, from);
    tree.suspendIfOverdue(WINDOW_COST);
  }
  return undefined;
}

/** The offset of the last place that `findIn` finds, given windows that share `overlap` bytes. */
export function searchBackward(
  search: Search,
  overlap: number,
  findIn: (bytes: Buffer) => number,
): number | undefined {
  const { tree, reader, from } = search;
  const key = search.to - from > BACKWARD_WINDOW ? keyOf(search) : undefined;
  for (let to = (key === undefined ? undefined : tree.searches.get(key)) ?? search.to; ;) {
    const start = Math.max(from, to - BACKWARD_WINDOW);
    const index = findIn(reader.bytes(start, to - start));
    if (index >= 0) return start + index;
    if (start === from) return undefined;
    tree.searches.set(key!, (to = start + overlap));
    tree.suspendIfOverdue(WINDOW_COST);
  }
}
