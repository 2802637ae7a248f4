import type { Job } from '../base/job.js';
import { preferringCache } from './cache-mode.js';
import { Rope } from './rope.js';

/**
 * The same bytes, for a key to read. Those of a slow file that the screen has cost no round trip, and the wait for
 * any others ends when the job is cancelled. It is only for reading: never put it into a document.
 */
export function interactiveContent(content: Rope, job: Job): Rope {
  return Rope.over({
    size: content.size,
    read: (offset, target) => job.wait(preferringCache.during(() => content.read(offset, target))),
    gaps: (range) => content.gaps(range),
  });
}
