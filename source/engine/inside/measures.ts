// The sizes and offsets that must follow when a member changes its length.
import { describeError, HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import { Rope } from '../document/rope.js';
import type { Overwrite } from '../modify/modification.js';
import { readDeclared } from '../templates/declared.js';
import { encodeInteger } from '../templates/encode-value.js';
import { LeafField } from '../templates/fields/leaf-field.js';
import { DataMismatch } from '../templates/interruptions.js';
import { toInteger } from '../templates/language/operators.js';
import { faultAt } from '../templates/path-of.js';
import type { FieldTree } from '../templates/tree.js';
import { covers, isSameRange } from './containers.js';

export interface Measure {
  readonly field: LeafField;
  readonly range: Range;
  readonly value: bigint;
  /** It gives the size of the member's content, of the member as stored, or of a stretch with the member's padding in it. */
  readonly of: 'content' | 'member' | 'stretch';
  readonly limit: bigint | undefined;
}

export interface Resizing {
  /** Undefined if it is not known, and taken to be as it was. */
  readonly contentSize: bigint | undefined;
  /** By how much the member grows, and how much it and its padding do. */
  readonly growth: bigint;
  readonly shift: bigint;
}

/** Those that a member's length enters into. It throws if one cannot be worked out, as it may be among them. */
export async function measuresOver(tree: FieldTree, member: Range, job: Job): Promise<Measure[]> {
  const measures = new Map<bigint, Measure>();
  await readDeclared(tree, 'measure', job, {
    visit(declared) {
      const [range, isDecoded] = [declared.range(), declared.holds('decoded')];
      if (!(isDecoded ? isSameRange(range, member) : covers(range, member))) return;
      const field = declared.field('field');
      if (!(field instanceof LeafField)) throw new DataMismatch(`${field.name} is no plain number`);
      const of = isDecoded ? 'content' : declared.holds('unpadded') ? 'member' : 'stretch';
      const place = tree.rangeOf(field);
      measures.set(place.start, {
        field,
        range: place,
        value: toInteger(field),
        of,
        limit: declared.integer('limit'),
      });
    },
    failed(reason, owner) {
      throw new HexinkError(`its sizes and offsets cannot be mended: ${faultAt(owner, reason)}`);
    },
  });
  return [...measures.values()];
}

/** The new bytes of each measure that changes, at its present offset. */
export async function remeasured(
  measures: readonly Measure[],
  resizing: Resizing,
  job: Job,
): Promise<Overwrite[]> {
  const overwrites: Overwrite[] = [];
  for (const { field, range, value: old, of, limit } of measures) {
    const value = {
      content: resizing.contentSize ?? old,
      member: old + resizing.growth,
      stretch: old + resizing.shift,
    }[of];
    if (value === old) continue;
    try {
      if (limit !== undefined && value > limit) throw new HexinkError(`${value} is more than it can hold`);
      const bytes = await field.tree.evaluate(job, () => encodeInteger(field, value));
      overwrites.push({ offset: range.start, bytes: Rope.of(bytes) });
    } catch (error) {
      throw job.cancelled ? error : new HexinkError(faultAt(field, describeError(error)));
    }
  }
  return overwrites;
}
