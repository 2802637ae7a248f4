// What depends on the bytes of a slot, as the outer document is now.
import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { lengthOf, rangeAt } from '../base/range.js';
import type { Find } from '../scan/find.js';

import type { TemplateLibrary } from '../templates/library.js';
import type { Member } from '../templates/members.js';
import {
  containersOver,
  covers,
  findsAt,
  hasChecksums,
  hasMembers,
  isSameRange,
  knownContainers,
  treeOf,
  type Container,
} from './containers.js';
import { findMember, type HeldMember } from './find-member.js';
import { hasMeasuredSize } from './measures.js';
import type { Slot } from './slot.js';

export interface Surroundings {
  readonly held?: HeldMember;
  /** The compressed streams that the slot is only a part of. */
  readonly streams: readonly Find[];
  /** Those whose checksums are to be mended, innermost first. */
  readonly summed: readonly Container[];
  /** The slot is a member whose template declares all that depends on its length. */
  readonly isMeasured: boolean;
  /** Nothing that follows would be moved unawares if the slot changed its length. */
  readonly mayResize: boolean;
}

export async function surroundingsOf(slot: Slot, library: TemplateLibrary, job: Job): Promise<Surroundings> {
  const { outer, range, storage } = slot;
  const { content, size, fixedSizeReason } = outer;
  if (lengthOf(range) === size && !storage.member)
    return { streams: [], summed: [], isMeasured: false, mayResize: !fixedSizeReason };

  // An empty member may lie just past the last byte of its container.
  const finds = await findsAt(outer, library, range.start - (lengthOf(range) === 0n ? 1n : 0n), job);
  const containers = containersOver(range, await knownContainers(outer, library, job), finds).filter(
    (container) => !isSameRange(container.range, range),
  );
  const isOwn = (member: Member): boolean =>
    member.range.start === range.start && covers(member.range, range) && member.name === storage.member!.name;
  const held = storage.member && (await findMember(containers, content, isOwn, job));
  if (storage.member && !held) throw new HexinkError('its member is no longer there');

  const streams = finds.filter(
    ({ packing, offset, size }) => packing && size > lengthOf(range) && covers(rangeAt(offset, size), range),
  );
  const others = containers.filter((container) => container.isSound && container !== held?.container);
  const summed = containers.filter(
    (container) =>
      hasChecksums(container) &&
      (container === held?.container ||
        (others.includes(container) && (storage.packing !== 'none' || hasMembers(container)))),
  );
  const isMeasured =
    held !== undefined &&
    held.container.isSound &&
    isSameRange(held.member.range, range) &&
    (await hasMeasuredSize(treeOf(held.container, content), range, job));
  // A self-extractor's archive is also found where it starts.
  const isOutermost = others.every(
    ({ entry, range: { start } }) => entry === held?.container.entry && start === 0n,
  );
  const mayResize = isMeasured && held.container.range.end === size && isOutermost && !fixedSizeReason;
  return { held, streams, summed, isMeasured, mayResize };
}
