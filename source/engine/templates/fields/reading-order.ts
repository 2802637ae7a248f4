// An instance that looks at `_io.pos` is worth what it was when Kaitai's eager parser first needed it. Fields are
// made lazily here, so those that would have needed it earlier are made first, and every question gets one answer.
import { reasonOf } from '../interruptions.js';
import { causeOf, isStruct, type Scope } from '../language/scope.js';
import type { Field } from '../model/field.js';
import type { StructField } from './struct-field.js';

/** How many fields are made in one structure around the instance, to see whether one needs it. */
const MOST_TRIED = 2000;

function encloses(field: Field, { parent }: Scope): boolean {
  let above = parent;
  while (above && above !== field) above = above.parent;
  return above !== undefined;
}

/** Makes the fields that an eager parser would, in its order, until `isKnown`. Of a repeat it takes the first element. */
function readEagerly(field: Field, isKnown: () => boolean, quota: { left: number }): void {
  if (field.shape === 'leaf' || field.spec.decoding || (isStruct(field) && field.isBusy)) return;
  const count = field.shape === 'array' ? 1 : Infinity;
  for (
    let index = 0, child;
    index < count && !isKnown() && quota.left-- > 0 && (child = field.childInTurn(index));
    index++
  ) {
    readEagerly(child, isKnown, quota);
    testRules(child);
  }
}

function testRules(field: Field): void {
  if (field.problem || field.shape === 'array') return;
  try {
    for (const { test } of field.spec.rules ?? []) test.evaluate(field.scope(true));
  } catch (error) {
    reasonOf(error);
  }
}

/** Goes outwards from the instance's own structure, as far as its stream reaches or to the field that asks. */
export function readEarlierUsers(owner: StructField, asker: Scope | undefined, isKnown: () => boolean): void {
  const cause = causeOf(asker);
  const last = owner.inner.owner;
  for (
    let around: Field | undefined = owner;
    around && !isKnown();
    around = around === last ? undefined : around.parent
  ) {
    if (cause && encloses(around, cause)) return;
    if (around.shape === 'array') continue;
    readEagerly(around, isKnown, { left: MOST_TRIED });
    const { parent, place, spec } = around;
    if (isKnown() || (cause && parent && encloses(parent, cause))) return;
    testRules(around);
    // What ends a repeat, and the element after, come next.
    if (spec.repetition && around.isElement && around !== last) parent!.child(place.index + 1);
  }
}
