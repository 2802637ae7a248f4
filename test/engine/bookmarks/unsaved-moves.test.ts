import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rangeAt } from '../../../source/engine/base/range.js';
import { mapBookmark, type Bookmark } from '../../../source/engine/bookmarks/bookmark.js';
import { UnsavedMoves } from '../../../source/engine/bookmarks/unsaved-moves.js';
import { Splice, type Change } from '../../../source/engine/document/change.js';

const [offset, length] = [fc.bigInt(0n, 30n), fc.bigInt(0n, 8n)];
const splice = fc.tuple(offset, length, length).map((sizes) => new Splice(...sizes));
/** Stands for a replace-all or the removal of a rectangle. */
const disguised = (change: Splice): Change => ({
  ...change,
  map: change.map,
  inverse: () => change.inverse(),
});
const step = fc.oneof(
  { weight: 5, arbitrary: splice },
  { weight: 1, arbitrary: splice.map(disguised) },
  { weight: 2, arbitrary: fc.constant('undo' as const) },
  { weight: 4, arbitrary: fc.tuple(offset, length).map(([start, size]) => [rangeAt(start, size + 1n)]) },
);

test('a bookmark goes back to the saved bytes as it would over each change in turn', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const moves = new UnsavedMoves();
      const changes: Change[] = [];
      for (const next of steps) {
        if (next === 'undo') {
          const edit = changes.pop();
          if (edit) moves.add({ change: edit.inverse(), edit });
        } else if (Array.isArray(next)) {
          const bookmark = { id: 'a', spans: next };
          const back = (one: Bookmark | undefined, change: Change) =>
            one && mapBookmark(one, change.inverse());
          expect(moves.asSaved(bookmark)).toEqual(changes.reduceRight(back, bookmark));
        } else {
          changes.push(next);
          moves.add({ change: next, edit: next });
        }
      }
      expect(moves.changes).toEqual(changes);
    }),
    { numRuns: 1000 },
  );
});
