import type { Document } from '../document/document.js';
import { HexinkError } from '../errors.js';
import { Rope } from '../rope/rope.js';
import type { HitList } from './hit-list.js';
import type { MaskedBytes } from './pattern.js';
import { Replaced } from './replaced.js';
import { Sites, SitesChange } from './sites.js';

/** A `??` past the end of a hit would have no byte to keep. */
function checkKeptBytes({ lengths }: Sites, { mask }: MaskedBytes): void {
  const needed = mask.findLastIndex((bits) => bits !== 0xff) + 1;
  if (typeof lengths === 'number' ? lengths < needed : lengths.some((length) => length < needed)) {
    throw new HexinkError(`the ? in byte ${needed} of the replacement lies past the end of a hit`);
  }
}

/**
 * Replaces hits, which rise and do not overlap, as one edit. With `keepsSize` each takes as much of the
 * replacement as it has room for. The list is used up.
 */
export function replaceHits(
  document: Document,
  hits: HitList,
  replacement: MaskedBytes,
  keepsSize: boolean,
): SitesChange {
  const { count, lengths } = hits;
  const offset = hits.at(0).start;
  const starts = hits.starts.subarray(0, count);
  for (let index = count - 1; index >= 0; index--) starts[index]! -= starts[0]!;
  const sites = new Sites(
    starts,
    typeof lengths === 'number' ? lengths : lengths.subarray(0, count),
    keepsSize ? undefined : replacement.value.length,
  );
  if (!keepsSize) checkKeptBytes(sites, replacement);
  const change = new SitesChange(offset, sites.before, sites.after);
  const input = document.content.slice(offset, offset + change.removed);
  document.apply(change, Rope.over(new Replaced(input, sites, replacement)));
  return change;
}
