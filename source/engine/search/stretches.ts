import type { Range } from '../base/range.js';
import type { AddressMap } from '../document/byte-source.js';

/**
 * Cuts a range where its addresses leap, as between two mappings of a process. A hit must not span such a
 * place, because the bytes on either side of it are no neighbours.
 */
export function unbrokenStretches(addresses: AddressMap, range: Range, backward: boolean): Range[] {
  const shiftAt = (offset: bigint): bigint => addresses.toAddress(offset) - offset;
  const stretches: Range[] = [];
  for (let { start } = range; start < range.end;) {
    const shift = shiftAt(start);
    let end = range.end;
    for (let inside = shiftAt(end - 1n) === shift ? end - 1n : start; end - inside > 1n;) {
      const middle = (inside + end) / 2n;
      if (shiftAt(middle) === shift) inside = middle;
      else end = middle;
    }
    stretches.push({ start, end });
    start = end;
  }
  return backward ? stretches.reverse() : stretches;
}
