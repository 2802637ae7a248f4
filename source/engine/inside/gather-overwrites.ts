import type { Job } from '../base/job.js';
import { Rope } from '../document/rope.js';
import type { Overwrite } from '../modify/modification.js';
import { Spool } from '../storage/sources/spool.js';

/** Up to so many stay apart, so that no more bytes count as edited than are. */
const FEW = 1000;
const LONGEST_RUN = 256n * 1024n;
const WIDEST_GAP = 1024n;

/** The offsets of a large directory become a few long overwrites, as each edit takes memory for its undo. */
export async function gathered(
  content: Rope,
  fields: readonly (readonly [bigint, Uint8Array])[],
  job: Job,
): Promise<Overwrite[]> {
  if (fields.length <= FEW) return fields.map(([offset, bytes]) => ({ offset, bytes: Rope.of(bytes) }));
  const sorted = fields.toSorted(([a], [b]) => Number(a - b));
  const [spool, overwrites] = [new Spool(), [] as Overwrite[]];
  for (let first = 0, last = 0; first < sorted.length; first = ++last) {
    await job.checkpoint(first, sorted.length);
    const [offset] = sorted[first]!;
    const joins = (next: bigint | undefined): boolean =>
      next !== undefined && next - sorted[last]![0] <= WIDEST_GAP && next - offset <= LONGEST_RUN;
    while (joins(sorted[last + 1]?.[0])) last++;
    const run = await content.bytes(offset, sorted[last]![0] + BigInt(sorted[last]![1].length));
    for (const [at, bytes] of sorted.slice(first, last + 1)) run.set(bytes, Number(at - offset));
    spool.append(run);
    overwrites.push({ offset, bytes: Rope.over(spool, spool.size - BigInt(run.length)) });
  }
  return overwrites;
}
