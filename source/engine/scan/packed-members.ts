import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { PACKINGS } from '../compression/packings.js';
import { readMembers } from '../templates/members.js';
import { FieldTree } from '../templates/tree.js';
import type { Confirmed, Find } from './find.js';

/**
 * The compressed members of an archive that a scan does not find by itself, as streams, in order and with no overlap.
 * In the `content` of each, any header that its codec needs is put before it.
 */
export async function packedMembers(archive: Find, holds: Confirmed['holds'], job: Job): Promise<Find[]> {
  const { content, within } = archive;
  const tree = new FieldTree(
    archive.template!.template,
    content.slice(0n, archive.offset + archive.size),
    archive.offset,
  );
  const held = new Set(holds === 'anything' ? [] : holds.map(({ start }) => archive.offset + start));
  const members: Find[] = [];
  try {
    await readMembers(tree, job, ({ range: { start, end }, codec, header, refusal, isRepeat }) => {
      const packing = PACKINGS.find((name) => name === codec);
      if (!packing || packing === 'none' || refusal || isRepeat || start <= archive.offset) return;
      const hasOwnMark = packing !== 'deflate' && packing !== 'base64' && header.size === 0n;
      if (hasOwnMark && (holds === 'anything' || held.has(start))) return;
      const stream = content.slice(0n, end).splice(start, 0n, header);
      members.push({
        offset: start,
        size: end - start,
        format: packing,
        description: '',
        packing,
        content: stream,
        within,
      });
    });
  } catch (error) {
    if (!(error instanceof NegativeAnswer)) throw error;
  }
  let reached = 0n;
  return members
    .sort((a, b) => Number(a.offset - b.offset))
    .filter(({ offset, size }) => offset >= reached && (reached = offset + size));
}
