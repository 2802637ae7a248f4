// The sizes and offsets that must follow when a member changes its length.
import { describeError, HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import { readDeclared, type Declared } from '../templates/declared.js';
import { encodeInteger } from '../templates/encode-value.js';
import { LeafField } from '../templates/fields/leaf-field.js';
import { DataMismatch } from '../templates/interruptions.js';
import { toInteger } from '../templates/language/operators.js';
import { faultAt } from '../templates/path-of.js';
import type { FieldTree } from '../templates/tree.js';
import { covers, isSameRange } from './containers.js';

export interface Resizing {
  /** Undefined if it is not known, and taken to be as it was. */
  readonly contentSize: bigint | undefined;
  /** By how much the member grows, and how much it and its padding do. */
  readonly growth: bigint;
  readonly shift: bigint;
}

/** Those that a member's length enters into. It throws if one cannot be worked out, as it may be among them. */
function eachMeasure(
  tree: FieldTree,
  member: Range,
  job: Job,
  visit: (measure: Declared<'measure'>) => void | 'stop',
): Promise<void> {
  return readDeclared(tree, 'measure', job, {
    visit: (measure) =>
      (measure.holds('decoded') ? isSameRange : covers)(measure.range(), member) ? visit(measure) : undefined,
    failed(reason, owner) {
      throw new HexinkError(`its sizes and offsets cannot be mended: ${faultAt(owner, reason)}`);
    },
  });
}

/** True if the template declares the field that holds the member's own size. */
export async function hasMeasuredSize(tree: FieldTree, member: Range, job: Job): Promise<boolean> {
  let isFound = false;
  await eachMeasure(tree, member, job, (measure) => {
    isFound = measure.holds('unpadded');
    return isFound ? 'stop' : undefined;
  });
  return isFound;
}

/** The new bytes of each measure that changes, by its present offset. */
export async function remeasured(
  tree: FieldTree,
  member: Range,
  { contentSize, growth, shift }: Resizing,
  job: Job,
): Promise<Map<bigint, Uint8Array>> {
  const changed = new Map<bigint, Uint8Array>();
  await eachMeasure(tree, member, job, (measure) => {
    const [field, limit] = [measure.field('field'), measure.integer('limit')];
    if (!(field instanceof LeafField)) throw new DataMismatch(`${field.name} is no plain number`);
    const old = toInteger(field);
    const value = measure.holds('decoded')
      ? (contentSize ?? old)
      : old + (measure.holds('unpadded') ? growth : shift);
    if (value === old) return;
    try {
      if (limit !== undefined && value > limit) throw new HexinkError(`${value} is more than it can hold`);
      changed.set(tree.offsetOf(field), encodeInteger(field, value));
    } catch (error) {
      throw error instanceof HexinkError ? new HexinkError(faultAt(field, describeError(error))) : error;
    }
  });
  return changed;
}
