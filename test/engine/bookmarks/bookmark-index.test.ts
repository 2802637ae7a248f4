import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { rangeAt } from '../../../source/engine/base/range.js';
import { BookmarkIndex } from '../../../source/engine/bookmarks/bookmark-index.js';
import { endOf, mapBookmark, startOf, type Bookmark } from '../../../source/engine/bookmarks/bookmark.js';
import { DuplicateFinder } from '../../../source/engine/bookmarks/duplicate-finder.js';
import { Splice } from '../../../source/engine/document/change.js';
import { mergeRanges } from '../../../source/engine/document/selection.js';

const offset = fc.bigInt(0n, 80n);
const length = fc.bigInt(0n, 12n);
const span = fc.tuple(offset, length).map(([start, size]) => rangeAt(start, size + 1n));
const step = fc.oneof(
  fc.record({ add: fc.array(fc.array(span, { minLength: 1, maxLength: 3 }), { maxLength: 8 }) }),
  fc.record({ remove: fc.nat(20) }),
  fc.record({ change: fc.tuple(offset, length, length).map((sizes) => new Splice(...sizes)) }),
);

const byId = (bookmarks: Bookmark[]) => bookmarks.toSorted((a, b) => Number(a.id) - Number(b.id));

test('the index agrees with a plain list', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30, size: 'max' }), span, (steps, window) => {
      const index = new BookmarkIndex();
      let plain: Bookmark[] = [];
      let count = 0;
      for (const next of steps) {
        if ('add' in next) {
          const added = next.add.map((spans) => ({ id: String(count++), spans: mergeRanges(spans) }));
          index.put(added);
          plain = [...plain, ...added];
        } else if ('remove' in next) {
          index.remove(String(next.remove));
          plain = plain.filter(({ id }) => id !== String(next.remove));
        } else {
          index.follow(next.change);
          plain = plain.flatMap((bookmark) => mapBookmark(bookmark, next.change) ?? []);
        }
      }
      // Before anything else has passed the pending shifts down the tree.
      expect(plain.map(({ id }) => index.find(id))).toEqual(plain);
      expect(index.hasMultiSpan).toBe(plain.some(({ spans }) => spans.length > 1));
      const all = index.all();
      expect(byId(all)).toEqual(plain);
      expect(all.map(startOf)).toEqual(plain.map(startOf).sort((a, b) => Number(a - b)));
      expect(Array.from({ length: index.count }, (_, position) => index.at(position))).toEqual(all);
      expect(index.startingBefore(window.start)).toBe(
        plain.filter((one) => startOf(one) < window.start).length,
      );
      expect(index.overlapping(window)).toEqual(
        all.filter((one) => startOf(one) < window.end && endOf(one) > window.start),
      );
    }),
    { numRuns: 300 },
  );
});

test('among many with one start, a duplicate is found without reading the others again', () => {
  const index = new BookmarkIndex();
  const finder = new DuplicateFinder(index);
  const reads = vi.spyOn(index, 'at');
  const numbered = (number: number, id: string) => ({
    id,
    spans: [rangeAt(5n, 1 + (number % 2))],
    description: `text ${number % 5}`,
    value: Math.floor(number / 10),
  });
  for (let number = 0; number < 1000; number++) {
    const bookmark = numbered(number, String(number));
    expect(finder.find(bookmark)).toBeUndefined();
    index.put([bookmark]);
    finder.noteAdded([bookmark]);
    expect(finder.find(numbered(number >> 1, 'new'))?.id).toBe(String(number >> 1));
  }
  expect(reads.mock.calls.length).toBeLessThan(100);
  index.remove('7');
  expect(finder.find(numbered(7, 'new'))).toBeUndefined();
});
