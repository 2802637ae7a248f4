// Telling the fields that take whatever follows from those that have a size of their own.
import { amountOf } from '../templates/language/expression.js';
import type { Field } from '../templates/model/field.js';

/** True if the template gives it a size, and not by what is left of the data. */
export function hasOwnSize(field: Field): boolean {
  const { spec, place, tree } = field;
  const size = field.shape === 'array' ? spec.repetition?.totalSize : spec.size;
  if (!size) return false;
  const stated = amountOf(size, place, 'size');
  return (
    field.offset + stated !== tree.size ||
    stated === amountOf(size, { ...place, limit: place.limit + 1 }, 'size')
  );
}

/** Plain bytes, text or numbers that go on to the end of the data. */
export function isRest(field: Field): boolean {
  const { spec, type, tree } = field;
  if (field.shape === 'struct' || field.problem || field.knownSpan !== tree.size - field.offset) return false;
  if (field.shape === 'array') return isRun(field) && field.child(0)?.shape === 'leaf';
  const isUnbounded = type!.kind === 'bytes' && !(spec.endsAt ?? spec.delimiter?.terminator ?? spec.decoding);
  return spec.size ? !hasOwnSize(field) : isUnbounded;
}

/** An array that goes on for as long as the data does. */
export function isRun(field: Field): boolean {
  const { repetition } = field.spec;
  if (field.shape !== 'array' || !repetition?.toEnd || (repetition.count ?? repetition.until)) return false;
  for (let at: Field | undefined = field; at; at = at.parent) if (hasOwnSize(at)) return false;
  return true;
}
