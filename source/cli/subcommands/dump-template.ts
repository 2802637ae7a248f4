import { addressRange, formatColors, formatTag } from '../../engine/annotations/format.js';
import type { Block } from '../../engine/annotations/model.js';
import type { Job } from '../../engine/base/job.js';
import { max, min } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { leafMarks } from '../../engine/templates/marks.js';
import { printWarning } from '../core/exit-status.js';
import type { FeedInput } from './feed-input.js';
import { openTemplates } from './parse.js';

/** The blocks of a dump are all laid out before it starts. */
const FIELD_LIMIT = 25_000;

/** A block and a tag for each field in the range, and a bare block wherever bytes with no field begin. */
export async function templateBlocks(
  template: string,
  importPath: readonly string[],
  input: FeedInput,
  job: Job,
): Promise<Block[]> {
  const { name, addresses } = input;
  const content = input.content!;
  const [tree] = await openTemplates({ template, importPath }, { content }, job, addresses.toAddress(0n));
  const blocks: Block[] = [];
  const startBlock = (offset: bigint, entries: Block['entries'] = []): void =>
    void blocks.push({ kind: 'block', address: addresses.toAddress(offset), entries, line: 0, lastLine: 0 });
  let [count, covered] = [0, 0n];
  for await (const mark of leafMarks(tree, input.range, job)) {
    if (++count > FIELD_LIMIT) {
      printWarning(
        `${name}: only the first ${counted(FIELD_LIMIT, 'field')} are annotated; use --range for others`,
      );
      break;
    }
    const [start, end] = [mark.range.start, min(mark.range.end, content.size)];
    if (count > 1 && start > covered) startBlock(covered);
    const brackets = start < covered ? '()' : '[]';
    const range = addressRange({ start, end }, addresses);
    const spelling = formatTag(brackets, range);
    startBlock(start, [
      { brackets, range, spelling, text: mark.label ?? '', comment: formatColors(mark), line: 0 },
    ]);
    covered = max(covered, end);
  }
  if (count > 0 && covered < content.size) startBlock(covered);
  return blocks;
}
