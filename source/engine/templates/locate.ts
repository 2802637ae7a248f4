// From offsets to fields. All of it may be suspended.
import { memoize } from '../base/memoize.js';
import { ArrayField } from './fields/array-field.js';
import type { Field } from './model/field.js';
import { isStruct } from './language/scope.js';
import { mayHold } from './language/spec.js';
import { DETAIL_SURVEY_LIMIT, SURVEY_LIMIT } from './limits.js';
import type { FieldTree } from './tree.js';
import { walker } from './walk.js';

/** Leaves that take bytes, by offset, and the longer first. They may overlap. */
export interface FoundLeaves {
  readonly leaves: Field[];
  /** Every leaf that starts before this is there. It is short of what was asked if there were too many. */
  end: number;
}

/** Its children lie in decoded bytes, so in the document it is all of a piece. */
const isEncoded = ({ spec, shape }: Field): boolean => spec.decoding !== undefined && shape === 'struct';

/**
 * Gives the root and every field placed with `at`. Within each of these, fields lie in order. Overlays and advisory
 * fields are detail, and are looked through last and less far, so that a long table of symbols hides no section.
 */
const placedRootsOf = memoize((tree: FieldTree): (() => readonly Field[]) => {
  const roots = [tree.root];
  const details: Field[] = [];
  let isInDetails = false;
  let left = SURVEY_LIMIT;
  const enter = (field: Field): boolean | 'stop' => {
    const { spec } = field;
    if (field.isPlaced && field.knownSize !== 0 && !field.stream.decodedFrom) roots.push(field);
    if (--left < 0) return 'stop';
    if (!mayHold(spec, 'hasPlaced') || isEncoded(field)) return false;
    if (isInDetails || (!spec.isAdvisory && spec.over === undefined)) return true;
    if (details.length < DETAIL_SURVEY_LIMIT) details.push(field);
    return false;
  };
  let survey = mayHold(tree.template.root, 'hasPlaced') ? walker(tree.root, { enter }) : undefined;
  return () => {
    while (survey) {
      survey();
      if (!isInDetails) [isInDetails, left] = [true, DETAIL_SURVEY_LIMIT];
      const next = left > 0 ? details.shift() : undefined;
      survey = next && walker(next, { enter });
    }
    details.length = 0;
    return roots;
  };
});

/** How many more leaves may be taken. Those that start before the range, or with one already taken, are free. */
interface Quota {
  left: number;
  freeUpTo: number;
}

function take(leaf: Field, found: FoundLeaves, quota: Quota): void {
  if (leaf.offset > quota.freeUpTo) {
    if (quota.left-- <= 0) return void (found.end = leaf.offset);
    quota.freeUpTo = leaf.offset;
  }
  found.leaves.push(leaf);
}

/** False once it has passed the end, so that no caller measures what lies further on. */
function collect(field: Field, start: number, found: FoundLeaves, quota: Quota): boolean {
  const { offset, knownSize } = field;
  if (offset >= found.end) return false;
  if (knownSize === 0 || offset + (knownSize ?? Infinity) <= start) return true;
  if (field.shape === 'leaf' || isEncoded(field)) {
    take(field, found, quota);
    return field.next < found.end;
  }
  const hasOverlays = isStruct(field) && field.type.hasOverlays;
  let goesOn = true;
  let index = field instanceof ArrayField ? field.indexAt(start) : 0;
  for (let child; (goesOn || hasOverlays) && (child = field.childInTurn(index)); index++) {
    const isOverlay = hasOverlays && child.spec.over !== undefined;
    if (!goesOn && !isOverlay) break;
    if (child.isPlaced) continue;
    if (!collect(child, start, found, quota) && !isOverlay) goesOn = false;
  }
  return goesOn;
}

/** The leaves that have bytes from `start` up to `end`. */
export function leavesIn(
  tree: FieldTree,
  start: number,
  end: number,
  atMost: number = Infinity,
): FoundLeaves {
  const found: FoundLeaves = { leaves: [], end };
  for (const root of placedRootsOf(tree)())
    collect(root, start, found, { left: atMost, freeUpTo: start - 1 });
  const leaves = found.leaves.filter(({ offset }) => offset < found.end);
  return { leaves: leaves.sort((a, b) => a.offset - b.offset || b.size - a.size), end: found.end };
}

/** Where fields overlap, the smallest is the most telling. */
export function leafAt(tree: FieldTree, offset: number): Field | undefined {
  return leavesIn(tree, offset, offset + 1).leaves.sort((a, b) => a.size - b.size)[0];
}

/** The first leaf that starts after `offset`. */
export function leafAfter(tree: FieldTree, offset: number): Field | undefined {
  return leavesIn(tree, offset + 1, tree.size, 1).leaves.find((leaf) => leaf.offset > offset);
}

/** The last leaf that starts before `offset`. */
export function leafBefore(tree: FieldTree, offset: number): Field | undefined {
  // Look back twice as far each time, then halve the stretch that is known to hold it.
  const startsBetween = (from: number): Field | undefined => {
    const leaf = leafAfter(tree, from - 1);
    return leaf && leaf.offset < offset ? leaf : undefined;
  };
  let best: Field | undefined;
  let high = offset;
  for (let reach = 1; !best && high > 0; reach *= 2) {
    const from = Math.max(0, offset - reach);
    if (!(best = startsBetween(from))) high = from;
  }
  while (best && best.offset + 1 < high) {
    const middle = best.offset + Math.ceil((high - best.offset) / 2);
    const later = startsBetween(middle);
    if (later) best = later;
    else high = middle;
  }
  return best;
}
