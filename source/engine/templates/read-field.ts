import { NegativeAnswer } from '../base/errors.js';
import { brokenRule, describeField, type Description } from './describe.js';
import type { Field } from './model/field.js';
import { faultAt } from './path-of.js';

/** The most bytes of one field that are given to a script. */
const ANSWER_LIMIT = 1024 * 1024;

/**
 * A field's value as scripts get it: integers in decimal, bytes as bare hex digits. With `raw`, an enum or
 * flags give their number alone. A field that cannot be read, or is not valid, is a negative answer.
 */
export function readField(field: Field, raw: boolean): Description {
  const description = describeField(field, { radix: 'dec', limit: ANSWER_LIMIT, trusting: true });
  const { value, meaning, problem, truncated } = description;
  if (problem && (value === undefined || (!field.isAdvisory && brokenRule(field))))
    throw new NegativeAnswer(faultAt(field, problem));
  if (value === undefined || value === null) return description;
  const isNamed = meaning !== undefined && !raw && (field.spec.names ?? field.spec.flags) !== undefined;
  return isNamed ? description : { ...description, text: `${value}${truncated ? '...' : ''}` };
}
