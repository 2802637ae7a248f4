import { HexinkError } from '../errors.js';
import type { Job } from '../job.js';
import { Rope } from '../rope/rope.js';
import { expectedChecksum } from './checksum-field.js';
import { describeField } from './describe.js';
import { encodeInteger } from './encode-value.js';
import type { Field } from './fields/field.js';
import { LeafField } from './fields/leaf-field.js';
import { reasonOf } from './interruptions.js';
import { mayHold } from './language/spec.js';
import { faultAt } from './path.js';
import { FieldTree } from './tree.js';
import { walker } from './walk.js';

/** One checksum may cover another, so each pass can leave work for the next. */
const PASS_LIMIT = 8;

interface Mending {
  /** The new bytes, by their offset in the document. */
  readonly edits: Map<bigint, Uint8Array>;
  /** The content with those edits made. */
  readonly content: Rope;
  readonly checked: number;
  /** The first place that could not be checked, and why. */
  readonly obstacle?: string;
}

async function mendOnce(tree: FieldTree, job: Job): Promise<Mending> {
  const edits = new Map<bigint, Uint8Array>();
  let checked = 0;
  let obstacle: string | undefined;
  const check = (field: LeafField): void => {
    const expected = expectedChecksum(field);
    if (expected === undefined) return;
    if (describeField(field).checksum !== 'ok') {
      const bytes =
        typeof expected === 'bigint'
          ? encodeInteger(field, expected)
          : Buffer.concat([Buffer.from(expected, 'hex')], field.size);
      edits.set(tree.rangeOf(field).start, bytes);
    }
    checked++;
  };
  const enter = (field: Field): boolean => {
    job.progress = field.offset / tree.size;
    try {
      if (field.problem) obstacle ??= faultAt(field, field.problem);
      if (field instanceof LeafField) check(field);
    } catch (error) {
      obstacle ??= faultAt(field, reasonOf(error));
    }
    return (
      mayHold(field.spec, 'hasChecksums') || (field.shape === 'array' && field.spec.checksum !== undefined)
    );
  };
  await tree.evaluate(job, walker(await tree.evaluate(job, () => tree.root), { enter }));
  return { edits, content: withEdits(tree.content, edits), checked, obstacle };
}

function withEdits(content: Rope, edits: Mending['edits']): Rope {
  let result = content;
  for (const [offset, bytes] of edits) result = result.splice(offset, BigInt(bytes.length), Rope.of(bytes));
  return result;
}

/** Works out the edits that make every checksum right. It changes nothing itself. */
export async function mendChecksums(start: FieldTree, job: Job): Promise<Mending> {
  const edits = new Map<bigint, Uint8Array>();
  for (let pass = 0, tree = start; pass < PASS_LIMIT; pass++) {
    const mending = await mendOnce(tree, job);
    if (mending.edits.size === 0) return { ...mending, edits };
    for (const [offset, bytes] of mending.edits) edits.set(offset, bytes);
    tree = new FieldTree(tree.template, mending.content, tree.origin);
  }
  throw new HexinkError(`the checksums of ${start.template.name} cover one another, and never settle`);
}
