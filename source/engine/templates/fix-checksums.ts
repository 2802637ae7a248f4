import { HexinkError, NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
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
export async function mendChecksums(start: FieldTree, isEdited: IsEdited, job: Job): Promise<Mending> {
  const { template, origin } = start;
  const edits: Edit[] = [];
  let { content } = start;
  for (let pass = 0; pass < PASS_LIMIT; pass++) {
    const audit = await new Audit(new FieldTree(template, content, origin), isEdited).run(job);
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
