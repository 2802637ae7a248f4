import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withoutRepeats, type Mark } from '../../../source/engine/base/mark.js';
import { contains, intersect, rangeAt } from '../../../source/engine/base/range.js';
import { Decoration } from '../../../source/engine/dump/decoration.js';

const STRETCH = rangeAt(4n, 12);
const range = fc.tuple(fc.bigInt(0n, 20n), fc.bigInt(1n, 20n)).map(([start, size]) => rangeAt(start, size));
const marks = fc
  .array(range, { size: 'medium' })
  .map((ranges) => ranges.map((range, index) => ({ range, label: String(index), background: '#ffffff' })));
const offsets = Array.from({ length: 12 }, (_, position) => STRETCH.start + BigInt(position));
const topLabels = (all: Mark[]) =>
  offsets.map((at) => all.findLast(({ range }) => contains(range, at))?.label);

test('each byte shows the last mark that holds it', () => {
  fc.assert(
    fc.property(marks, (all) => {
      const { top } = new Decoration(STRETCH, 4, all, true);
      expect(offsets.map((_, position) => top?.[position]?.label)).toEqual(topLabels(all));
    }),
  );
});

test('leaving out repeats changes no byte, and keeps one mark for each visible part', () => {
  fc.assert(
    fc.property(marks, (all) => {
      const visible = all.filter(({ range }) => intersect(range, STRETCH));
      const kept = withoutRepeats(visible, STRETCH);
      expect(topLabels(kept)).toEqual(topLabels(all));
      const parts = visible.map(({ range }) => Object.values(intersect(range, STRETCH)!).join());
      expect(kept.length).toBe(new Set(parts).size);
    }),
  );
});
