// Searching the tree in the order of its rows. It keeps only its place, so memory does not follow the data.
import type { Job } from '../base/job.js';
import { describeField } from './describe.js';
import type { Field } from './model/field.js';
import { integerLiteral } from './language/grammar.js';
import { pathOf } from './path-of.js';

export type Direction = 'forward' | 'backward';

const FIELDS_AT_A_TIME = 256;

/**
 * Text fits a name or a value that contains it, in any case, and text with a dot or a bracket also a path that
 * ends in it. A number fits only an integer that equals it, or else 1 would be found nearly everywhere.
 */
export function fieldMatcher(text: string): (field: Field) => boolean {
  const wanted = text.toLowerCase();
  const magnitude = integerLiteral(wanted.replace(/^-/, ''));
  const number = magnitude !== undefined && wanted.startsWith('-') ? -magnitude : magnitude;
  const mayBePath = /[.[]/.test(wanted);
  const isIn = (whole: string | undefined): boolean => whole?.toLowerCase().includes(wanted) ?? false;
  return (field) => {
    if (number === undefined && !field.isElement && isIn(field.name)) return true;
    if (mayBePath && pathOf(field).toLowerCase().endsWith(wanted)) return true;
    const { value, text: shown, meaning } = describeField(field, { trusting: true });
    if (value === undefined) return isIn(meaning);
    if (number === undefined) return isIn(shown);
    return typeof value === 'string'
      ? field.type?.kind !== 'bytes' && isIn(value)
      : value !== null && typeof value !== 'boolean' && equals(value, number);
  };
}

const equals = (value: bigint | number, number: bigint): boolean =>
  value === (typeof value === 'bigint' ? number : Number(number));

function lastWithin(field: Field): Field {
  return field.count > 0 ? lastWithin(field.child(field.count - 1)!) : field;
}

/** The next row of the tree with all of it unfolded. The root has none before it. */
function neighbourOf(field: Field, direction: Direction): Field | undefined {
  if (direction === 'backward') {
    const { parent, index } = field.place;
    return parent && index > 0 ? lastWithin(parent.child(index - 1)!) : parent;
  }
  let next = field.child(0);
  for (let at = field; !next && at.parent; at = at.parent) next = at.parent.child(at.place.index + 1);
  return next;
}

export interface FieldSearch {
  readonly matches: (field: Field) => boolean;
  readonly direction: Direction;
  /** Whether the field that it starts from may be the one found. */
  readonly includesStart: boolean;
}

/** The nearest field that matches. From the root it searches the whole tree, in either direction. */
export async function searchFields(start: Field, search: FieldSearch, job: Job): Promise<Field | undefined> {
  const { tree } = start;
  const { matches, direction, includesStart } = search;
  let field = await tree.evaluate(job, () => {
    if (!start.parent && direction === 'backward') return lastWithin(start);
    return includesStart ? start : neighbourOf(start, direction);
  });
  const searchOn = (): Field | undefined => {
    for (let left = FIELDS_AT_A_TIME; field && left > 0; left--) {
      if (field.parent && matches(field)) return field;
      field = neighbourOf(field, direction);
    }
    return undefined;
  };
  while (field) {
    const found = await tree.evaluate(job, searchOn);
    if (found) return found;
    const offset = field?.inDocument.offset ?? 0;
    await job.checkpoint(direction === 'forward' ? offset : tree.size - offset, tree.size);
  }
  return undefined;
}
