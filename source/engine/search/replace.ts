import { HexinkError } from '../base/errors.js';
import { Splice } from '../document/change.js';
import type { Document } from '../document/document.js';
import { Rope } from '../document/rope.js';
import { withZerosIn } from '../modify/gaps.js';
import type { HitList } from './hit-list.js';
import type { MaskedBytes } from './pattern.js';
import { keepsBits, Replaced } from './replaced.js';
import { endOf, firstReaching, Sites, SitesChange } from './sites.js';

/** Up to this many sites become pieces of their own, so that a long script piles up no layers to read through. */
const FEW_SITES = 256;

function spliced(input: Rope, { before, after }: Sites, replacement: Uint8Array): Rope {
  const data = Rope.of(replacement);
  let result = input;
  for (let index = 0; index < before.count; index++) {
    const inserted = data.slice(0n, BigInt(after.length(index)));
    result = result.splice(BigInt(after.start(index)), BigInt(before.length(index)), inserted);
  }
  return result;
}

/** One piece for all the sites, with the gaps that no site covers put back over it. */
function layered(input: Rope, sites: Sites, replacement: MaskedBytes): Rope {
  const { before, after } = sites;
  const gaps = [...input.gaps()];
  let result = Rope.over(new Replaced(withZerosIn(input, gaps), sites, replacement));
  for (const { start, end } of gaps) {
    // A hit lies in data, so only the site before a gap can reach into it.
    const reaching = firstReaching(before, Number(start) + 1);
    const isEntered = before.start(reaching) <= start;
    const covered = replacement.mask.subarray(
      Number(start) - before.start(reaching),
      Math.min(Number(end) - before.start(reaching), before.length(reaching)),
    );
    if (isEntered && covered.some((bits) => bits !== 0xff))
      throw new HexinkError('a ? of the replacement lies in a gap, where there is no byte to keep');
    const from = isEntered ? BigInt(endOf(before, reaching)) : start;
    const shift = BigInt(after.start(reaching) - before.start(reaching));
    if (from < end) result = result.splice(from + shift, end - from, input.slice(from, end));
  }
  return result;
}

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
  // The change as a whole may keep the size, and still move the data between two sites.
  if (!keepsSize && !input.gaps().next().done) {
    for (let index = 0; index < count; index++) {
      const [removed, inserted] = [sites.before.length(index), sites.after.length(index)];
      document.store.checkEdit?.(
        new Splice(offset + BigInt(starts[index]!), BigInt(removed), BigInt(inserted)),
      );
    }
  }
  const isSimple = count <= FEW_SITES && !keepsBits(replacement);
  document.apply(
    change,
    isSimple ? spliced(input, sites, replacement.value) : layered(input, sites, replacement),
  );
  return change;
}
