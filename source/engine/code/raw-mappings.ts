import type { Range } from '../base/range.js';
import type { AddressMap } from '../document/byte-source.js';
import type { Rope } from '../document/rope.js';
import type { Mapping } from './program.js';

/** Where the addresses first jump, or else the end. */
function endOfRun(addresses: AddressMap, { start, end }: Range): bigint {
  const distance = addresses.toAddress(start) - start;
  let [inside, outside] = [start, end];
  while (outside - inside > 1n) {
    const middle = (inside + outside) / 2n;
    if (addresses.toAddress(middle) - middle === distance) inside = middle;
    else outside = middle;
  }
  return outside;
}

/** An image as code: one mapping, or one for each run of addresses that have bytes. */
export function rawMappings(content: Rope, addresses: AddressMap): Mapping[] {
  const mappings: Mapping[] = [];
  let start = 0n;
  for (const gap of [...content.gaps(), { start: content.size, end: content.size }]) {
    while (start < gap.start) {
      const end = endOfRun(addresses, { start, end: gap.start });
      mappings.push({ start, end, address: addresses.toAddress(start), isCode: true });
      start = end;
    }
    start = gap.end;
  }
  return mappings;
}
