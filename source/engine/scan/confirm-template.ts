import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { memoize } from '../base/memoize.js';
import type { Range } from '../base/range.js';
import type { DecodingBudget } from '../compression/limits.js';
import type { Rope } from '../document/rope.js';
import type { TemplateEntry } from '../templates/entry.js';
import { readMembers } from '../templates/members.js';
import { RecentMap } from '../templates/recent-map.js';
import { FieldTree } from '../templates/tree.js';
import type { Confirmed } from './find.js';
import { Inspection, KEPT_RECORDS } from './inspection.js';

/** Once a template has wasted this much work in a scan, and 1 for so many bytes, it gives each candidate a glance. */
const WASTED_WORK = 250_000;
const BYTES_FOR_WORK = 128;
const GLANCE = 100;

/** What keeps the cost of one template's false candidates from growing faster than the data. */
class Failures {
  wasted = 0;
  /** Where the later records of a broken file start, with the size of the data. Each looks like a file, and breaks too. */
  readonly records = new RecentMap<bigint, bigint>(KEPT_RECORDS);
}

/** A budget stands for its scan. */
const failuresOf = memoize((_: DecodingBudget) => memoize((_: TemplateEntry) => new Failures()));

async function holdingsOf(tree: FieldTree, job: Job): Promise<Confirmed['holds']> {
  const { holds, root } = tree.template;
  if (holds) return holds === 'anything' ? holds : [];
  if (root.type.kind !== 'struct' || !root.type.declaredBeneath.has('member')) return 'anything';
  const ranges: Range[] = [];
  await readMembers(tree, job, ({ range: { start, end }, codec, header, refusal, isRepeat }) => {
    const startsWithMark = codec !== 'deflate' && header.size === 0n;
    if (start < end && startsWithMark && !refusal && !isRepeat)
      ranges.push({ start: start - tree.origin, end: end - tree.origin });
  });
  return ranges;
}

/** Whether a file of the template's format starts at `offset`. Anything may follow it. */
export async function confirmTemplate(
  entry: TemplateEntry,
  content: Rope,
  offset: bigint,
  job: Job,
  budget: DecodingBudget,
): Promise<Confirmed | undefined> {
  const failures = failuresOf(budget)(entry);
  if (entry.heading.isScanned === false || failures.records.get(offset) === content.size) return undefined;
  const mayWork = failures.wasted < WASTED_WORK + Number(content.size) / BYTES_FOR_WORK;
  const inspections: Inspection[] = [];
  const inspect = (end?: bigint): Promise<Inspection> => {
    const tree = new FieldTree(entry.template, end === undefined ? content : content.slice(0n, end), offset);
    tree.workLimit = mayWork ? Infinity : GLANCE;
    tree.onDecoded = budget.counting(() => {});
    inspections.push(new Inspection(tree, end !== undefined));
    return inspections.at(-1)!.run(job);
  };
  try {
    let found = await inspect();
    if (found.cutAt !== undefined) found = await inspect(offset + BigInt(found.cutAt));
    if (found.isFile) {
      const { tree, size } = found;
      failures.wasted += Math.max(0, inspections[0]!.tree.work - GLANCE - 4 * size);
      tree.workLimit = Infinity;
      const description = [entry.description, ...(await found.remarks(job))].join(', ');
      return { size: BigInt(size), description, holds: await holdingsOf(tree, job) };
    }
  } catch (error) {
    if (!(error instanceof NegativeAnswer)) throw error;
  }
  for (const { tree } of inspections) failures.wasted += Math.max(0, tree.work - GLANCE);
  // The last record may be the start of a sound file that follows.
  for (const start of inspections[0]!.records.slice(1, -1))
    failures.records.set(offset + BigInt(start), content.size);
  return undefined;
}
