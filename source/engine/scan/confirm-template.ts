import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { DecodingBudget } from '../compression/limits.js';
import type { Rope } from '../document/rope.js';
import { describeField } from '../templates/describe.js';
import type { TemplateEntry } from '../templates/entry.js';
import type { Field } from '../templates/model/field.js';
import { FieldTree } from '../templates/tree.js';
import { walker } from '../templates/walk.js';
import type { Confirmed } from './find.js';

/** Whether a file of the template's format starts at `offset`. Anything may follow it. */
export async function confirmTemplate(
  entry: TemplateEntry,
  content: Rope,
  offset: bigint,
  job: Job,
  _budget: DecodingBudget,
): Promise<Confirmed | undefined> {
  const tree = new FieldTree(entry.template, content, offset);
  let [end, isSound] = [0, true];
  const enter = (field: Field): boolean | 'stop' => {
    const { spec } = field;
    if (spec.isAdvisory || spec.name === 'trailing_data') return false;
    if (describeField(field, { trusting: true }).problem) isSound = false;
    if (field.shape === 'leaf') end = Math.max(end, field.end);
    return isSound ? !spec.decoding : 'stop';
  };
  try {
    await tree.evaluate(job, walker(await tree.evaluate(job, () => tree.root), { enter }));
  } catch (error) {
    if (error instanceof NegativeAnswer) return undefined;
    throw error;
  }
  return isSound && end > 0
    ? { size: BigInt(end), description: entry.description, holds: 'anything' }
    : undefined;
}
