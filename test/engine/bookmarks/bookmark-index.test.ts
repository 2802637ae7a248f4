import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rangeAt } from '../../../source/engine/base/range.js';
import { BookmarkIndex, mapBookmark } from '../../../source/engine/bookmarks/bookmark-index.js';
import { endOf, startOf, tidySpans, type Bookmark } from '../../../source/engine/bookmarks/bookmark.js';
import { Splice } from '../../../source/engine/document/change.js';

const offset = fc.bigInt(0n, 80n);
const length = fc.bigInt(0n, 12n);
const span = fc.tuple(offset, length).map(([start, size]) => rangeAt(start, size + 1n));
const step = fc.oneof(
  fc.record({ add: fc.array(fc.array(span, { minLength: 1, maxLength: 3 }), { maxLength: 8 }) }),
  fc.record({ remove: fc.nat(20) }),
  fc.record({ change: fc.tuple(offset, length, length).map((sizes) => new Splice(...sizes)) }),
);

const byId = (bookmarks: Bookmark[]) => bookmarks.toSorted((a, b) => Number(a.id) - Number(b.id));

test('with tiny blocks, the index agrees with a plain list', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30, size: 'max' }), span, (steps, window) => {
      let index = new BookmarkIndex(3);
      let plain: Bookmark[] = [];
      let count = 0;
      for (const next of steps) {
        if ('add' in next) {
          const added = next.add.map((spans) => ({ id: String(count++), spans: tidySpans(spans) }));
          [index, plain] = [index.with(added), [...plain, ...added]];
        } else if ('remove' in next) {
          index = index.without(new Set([String(next.remove)]));
          plain = plain.filter(({ id }) => id !== String(next.remove));
        } else {
          index = index.across(next.change).index;
          plain = plain.flatMap((bookmark) => mapBookmark(bookmark, next.change) ?? []);
        }
      }
      const all = index.all();
      expect(byId(all)).toEqual(plain);
      expect(all.map(startOf)).toEqual(plain.map(startOf).sort((a, b) => Number(a - b)));
      expect(Array.from({ length: index.count }, (_, position) => index.at(position))).toEqual(all);
      expect(plain.map(({ id }) => index.find(id))).toEqual(plain);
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
