// The files within an archive or an image, as its template declares them.
import type { Job } from '../base/job.js';
import { max, min, type Range } from '../base/range.js';
import { Rope } from '../document/rope.js';
import { readDeclared } from './declared.js';
import { hexToBytes } from './decoding/compressed.js';
import type { FieldTree } from './tree.js';

/** Its ranges are in the document. */
export interface Member {
  readonly range: Range;
  /** The structure that describes it. */
  readonly entry: Range;
  /** From the data. */
  readonly name: string | undefined;
  /** Undefined if it is to be told from the bytes. */
  readonly codec: string | undefined;
  /** What the codec expects before the stream, where the format keeps that elsewhere. */
  readonly header: Rope;
  /** What follows it starts at a multiple of this, counted from the start of the template. */
  readonly align: bigint;
  readonly padWith: number;
  /** Why it cannot be opened, if that is so. */
  readonly refusal: string | undefined;
  /** The data ends before it does. */
  readonly isCut: boolean;
  /** It is given elsewhere too, and this is its entry in a directory. */
  readonly isRepeat: boolean;
}

/** Goes through them in the order of the fields.  */
export function readMembers(
  tree: FieldTree,
  job: Job,
  visit: (member: Member) => void | 'stop',
): Promise<void> {
  const { size } = tree.content;
  return readDeclared(tree, 'member', job, {
    visit(declared) {
      const { start, end } = declared.range();
      const { owner } = declared;
      const entryStart = tree.offsetOf(owner);
      return visit({
        range: { start: min(start, size), end: min(end, size) },
        // Only a walk of everything could measure the root.
        entry: owner.parent ? tree.rangeOf(owner) : { start: entryStart, end: start },
        name: declared.text('name'),
        codec: declared.holds('recognise') ? undefined : (declared.text('codec') ?? 'none'),
        header: Rope.of(hexToBytes(declared.text('header') ?? '', 'the header of the stream')),
        align: max(declared.integer('align') ?? 1n, 1n),
        padWith: Number(declared.integer('padWith') ?? 0n),
        refusal: declared.text('refusal') || undefined,
        isCut: end > size,
        isRepeat: declared.holds('repeat'),
      });
    },
  });
}
