import type { Take } from '../decoder.js';
import { BRANCH_FILTERS, type Convert } from './branch-filters.js';
import { Damage, littleEndian, viewOf } from './reader.js';

const DELTA = 3;

/** A stage between LZMA2 and the output. */
export interface Filter {
  readonly take: Take;
  /** Passes on the last few bytes, which are too few to convert. */
  finish(): void;
}

/** Converts a copy, since the bytes that it is given are still the decoder's dictionary. */
function converting(convert: Convert, address: number, next: Take): Filter {
  let buffer = new Uint8Array(0);
  let held = buffer;
  return {
    take(bytes) {
      const size = held.length + bytes.length;
      if (size > buffer.length) buffer = new Uint8Array(2 * size);
      buffer.set(held);
      buffer.set(bytes, held.length);
      const done = convert(viewOf(buffer.subarray(0, size)), address);
      address += done;
      held = buffer.subarray(done, size);
      if (done > 0) next(buffer.subarray(0, done));
    },
    finish: () => void (held.length > 0 && next(held)),
  };
}

/** Each byte was stored as its difference from the one `distance` before. */
function delta(distance: number): Convert {
  const latest = new Uint8Array(256);
  return (view, address) => {
    for (let at = 0, slot = address % 256; at < view.byteLength; at++, slot = (slot + 1) & 0xff)
      view.setUint8(at, (latest[slot] = view.getUint8(at) + latest[(slot - distance) & 0xff]!));
    return view.byteLength;
  };
}

/** Any filter but the last of a block's chain. */
export function createFilter(id: number, properties: Uint8Array, next: Take): Filter {
  const branches = BRANCH_FILTERS.get(id);
  if (id === DELTA && properties.length === 1) return converting(delta(properties[0]! + 1), 0, next);
  const address = littleEndian(properties);
  if (branches && [0, 4].includes(properties.length) && address % branches.alignment === 0)
    return converting(branches.create(), address, next);
  throw new Damage(
    branches || id === DELTA
      ? 'a filter has wrong properties'
      : `filter 0x${id.toString(16)} is not one that can come before LZMA2`,
  );
}
