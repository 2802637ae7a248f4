import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { memoize } from '../base/memoize.js';
import type { Range } from '../base/range.js';
import type { DecodingBudget } from '../compression/limits.js';
import type { Rope } from '../document/rope.js';
import type { TemplateEntry } from '../templates/entry.js';
import { mayDeclare } from '../templates/language/spec.js';
import { readMembers } from '../templates/members.js';
import { RecentMap } from '../templates/recent-map.js';
import { FieldTree } from '../templates/tree.js';
import type { Confirmed } from './find.js';
import { Inspection, KEPT_RECORDS } from './inspection.js';

/**
 * Where the later records of broken files start, by template, with the size of the data. Each looks like a file,
 * and would be walked to the same break. A budget stands for its scan.
 */
const brokenRecords = memoize<DecodingBudget, (entry: TemplateEntry) => RecentMap<bigint, bigint>>(() =>
  memoize(() => new RecentMap(KEPT_RECORDS)),
);

async function holdingsOf(tree: FieldTree, job: Job): Promise<Confirmed['holds']> {
  const { holds, root } = tree.template;
  if (holds) return holds === 'anything' ? holds : [];
  if (!mayDeclare(root, 'member')) return 'anything';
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
  const broken = brokenRecords(budget)(entry);
  if (entry.heading.isScanned === false || broken.get(offset) === content.size) return undefined;
  const onDecoded = budget.counting(() => {});
  const inspect = (data: Rope, isWhole: boolean): Inspection =>
    new Inspection(Object.assign(new FieldTree(entry.template, data, offset), { onDecoded }), isWhole);
  const first = inspect(content, false);
  let last = first;
  try {
    const { cutAt } = await first.run(job);
    if (cutAt !== undefined) await (last = inspect(content.slice(0n, offset + BigInt(cutAt)), true)).run(job);
    if (last.isFile) {
      const description = [entry.description, ...(await last.remarks(job))].join(', ');
      return {
        size: BigInt(last.size),
        description,
        holds: await holdingsOf(last.tree, job),
        isDoubtful: last.hasWrongChecksum,
      };
    }
  } catch (error) {
    if (!(error instanceof NegativeAnswer)) throw error;
  }
  // A tree takes the end of the budget for a fault of the data. Asked again, the budget throws.
  if (first.tree.bytesDecoded + last.tree.bytesDecoded > 0) onDecoded(new Uint8Array(0));
  // The last record may be the start of a sound file that follows.
  for (const start of first.records.slice(1, -1)) broken.set(offset + BigInt(start), content.size);
  return undefined;
}
