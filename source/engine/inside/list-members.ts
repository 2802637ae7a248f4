import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { rangeAt } from '../base/range.js';
import type { Document } from '../document/document.js';
import type { Rope } from '../document/rope.js';
import type { TemplateLibrary } from '../templates/library.js';
import { readMembers, type Member } from '../templates/members.js';
import {
  containersOver,
  findsAt,
  hasMembers,
  knownContainers,
  treeOf,
  type Container,
} from './containers.js';

/** Those around an offset, the innermost first, and then any other that the document is known to hold. */
export async function archivesAt(
  document: Document,
  library: TemplateLibrary,
  offset: bigint,
  job: Job,
): Promise<Container[]> {
  const known = await knownContainers(document, library, job);
  const finds = await findsAt(document, library, offset, job);
  const around = containersOver(rangeAt(offset, 1), known, finds);
  const archives = [...new Set([...around, ...known])].filter(hasMembers);
  if (archives.length > 0) return archives;
  const stream = finds.find(({ packing }) => packing);
  throw new NegativeAnswer(
    `there is no archive at the caret${stream ? `; open-inside first opens the ${stream.format} stream` : ''}`,
  );
}

/** Each member once, though a directory may list it again. */
export function eachMember(
  archive: Container,
  content: Rope,
  job: Job,
  visit: (member: Member) => void | 'stop',
): Promise<void> {
  return readMembers(treeOf(archive, content), job, (member) =>
    member.isRepeat ? undefined : visit(member),
  );
}
