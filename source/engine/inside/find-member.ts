import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { readMembers, type Member } from '../templates/members.js';
import { hasMembers, treeOf, type Container } from './containers.js';

export interface HeldMember {
  readonly container: Container;
  readonly member: Member;
}

/** The first member that fits, of the first container that has one. */
export async function findMember(
  containers: readonly Container[],
  content: Rope,
  fits: (member: Member) => boolean,
  job: Job,
): Promise<HeldMember | undefined> {
  for (const container of containers.filter(hasMembers)) {
    let found: Member | undefined;
    await readMembers(treeOf(container, content), job, (member) => {
      if (!fits(member)) return undefined;
      found = member;
      return 'stop';
    });
    if (found) return { container, member: found };
  }
  return undefined;
}
