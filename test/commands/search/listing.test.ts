import { expect, test, vi } from 'vitest';
import { Listing } from '../../../source/commands/search/listing.js';
import type { Search } from '../../../source/commands/search/state.js';
import { rangeAt } from '../../../source/engine/base/range.js';
import { Splice } from '../../../source/engine/document/change.js';

test('a listed hit goes over each edit once, and back when one is undone', () => {
  const listing = new Listing({} as Search);
  vi.spyOn(listing.hits, 'at').mockReturnValue(rangeAt(10n, 2));
  const first = new Splice(0n, 0n, 1n);
  const mapped = vi.spyOn(first, 'map');
  listing.changes.push(first);
  for (let edits = 1n; edits < 100n; edits++) {
    expect(listing.at(0)).toEqual(rangeAt(10n + edits, 2));
    listing.changes.push(new Splice(0n, 0n, 1n));
  }
  expect(mapped).toHaveBeenCalledTimes(2);
  listing.changes.splice(98, 2, new Splice(0n, 200n, 0n));
  expect(listing.at(0)).toBeUndefined();
  listing.changes.pop();
  expect(listing.at(0)).toEqual(rangeAt(108n, 2));
});
