import fc from 'fast-check';
import { expect, test } from 'vitest';
import { intersect, rangeAt } from '../../../source/engine/base/range.js';
import { mapRange, Splice } from '../../../source/engine/document/change.js';
import { mapSelection, selectionFrom, spansOf } from '../../../source/engine/document/selection.js';

const [offset, length] = [fc.bigInt(0n, 40n), fc.bigInt(0n, 6n)];
const range = fc.tuple(offset, length).map(([start, size]) => rangeAt(start, size + 1n));

test('a selection is clipped and moved as each of its spans would be', () => {
  fc.assert(
    fc.property(
      fc.array(range, { minLength: 1 }),
      range,
      offset,
      length,
      length,
      (ranges, within, ...sizes) => {
        const [selection, change] = [selectionFrom(ranges)!, new Splice(...sizes)];
        const spans = [...spansOf(selection)];
        expect([...spansOf(selection, within)]).toEqual(
          spans.flatMap((span) => intersect(span, within) ?? []),
        );
        expect(mapSelection(selection, change)).toEqual(
          selectionFrom(spans.flatMap((span) => mapRange(change, span) ?? [])),
        );
      },
    ),
    { numRuns: 1000 },
  );
});

test('a selection may have more spans than a call has arguments', () => {
  const selection = selectionFrom(
    Array.from({ length: 200_000 }, (_, index) => rangeAt(BigInt(2 * index), 1)),
  )!;
  expect([...spansOf(mapSelection(selection, new Splice(0n, 2n, 0n))!)]).toHaveLength(199_999);
});
