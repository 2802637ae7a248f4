import { HexinkError, NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { rangeAt, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { mergeRanges, spansOf } from '../document/selection.js';
import { Audit, type Edit, type IsEdited } from './audit.js';
import { FieldTree } from './tree.js';

/** One checksum may cover another, so each pass can leave work for the next. */
const PASS_LIMIT = 8;

interface Mending {
  /** In the order in which they are to be made. */
  readonly edits: readonly Edit[];
  /** The content with those edits made. */
  readonly content: Rope;
  /** Of that content. */
  readonly audit: Audit;
}

/**
 * Works out the edits that make every checksum right, and parses the result until nothing is left to write.
 * It changes nothing itself. Data that does not parse is refused whole: a wrong length shows only further on,
 * when what was taken for a checksum may already have been something else.
 */
export function mendChecksums(start: FieldTree, isEdited: IsEdited, job: Job): Promise<Mending> {
  return mendInPasses(start, (tree) => new Audit(tree, isEdited), job);
}

/** The same for only those checksums that cover these ranges, or a checksum that does. */
export function mendChecksumsOver(start: FieldTree, ranges: readonly Range[], job: Job): Promise<Mending> {
  const written = (edits: readonly Edit[]): Range[] =>
    edits.map(({ offset, bytes }) => rangeAt(offset, bytes.size));
  return mendInPasses(start, (tree, edits) => auditOver(tree, [...ranges, ...written(edits)]), job);
}

/** Of only what bears on these ranges. */
export const auditOver = (tree: FieldTree, ranges: readonly Range[]): Audit =>
  new Audit(tree, touchingAny(ranges), true);

/** An empty range counts for all that it lies in or borders. */
function touchingAny(ranges: readonly Range[]): IsEdited {
  const spans = mergeRanges(ranges);
  const points = ranges.filter(({ start, end }) => start === end);
  return (range) =>
    !spansOf({ kind: 'spans', spans }, range).next().done ||
    points.some(({ start }) => range.start <= start && start <= range.end);
}

async function mendInPasses(
  start: FieldTree,
  auditOf: (tree: FieldTree, edits: readonly Edit[]) => Audit,
  job: Job,
): Promise<Mending> {
  const { template, origin } = start;
  const edits: Edit[] = [];
  let { content } = start;
  for (let pass = 0; pass < PASS_LIMIT; pass++) {
    const audit = await auditOf(new FieldTree(template, content, origin), edits).run(job);
    if (audit.malformed)
      throw new NegativeAnswer(`nothing was changed, as the data does not parse: ${audit.malformed}`);
    if (audit.edits.length === 0) return { edits, content, audit };
    for (const edit of audit.edits) {
      edits.push(edit);
      content = content.splice(edit.offset, edit.bytes.size, edit.bytes);
    }
  }
  throw new HexinkError(`the checksums of ${template.name} cover one another, and never settle`);
}
