import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { auditOver } from '../templates/fix-checksums.js';

import { hasChecksums, treeOf } from './containers.js';
import type { HeldMember } from './find-member.js';

/** What its container's checksums have against a member, if anything. */
export async function memberFault(
  { container, member }: HeldMember,
  content: Rope,
  job: Job,
): Promise<string | undefined> {
  const { entry } = container;
  if (!hasChecksums(container)) return undefined;
  const { edits, flaw } = await auditOver(treeOf(container, content), [member.range]).run(job);
  return edits.length > 0 ? `the checksum that the ${entry.name} has for this member is wrong` : flaw;
}
