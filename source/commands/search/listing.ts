import type { Job } from '../../engine/base/job.js';
import type { Range } from '../../engine/base/range.js';
import { mapRange, type Change } from '../../engine/document/change.js';
import { HitList } from '../../engine/search/hit-list.js';
import type { Search } from './state.js';

/** More than the screen and the overview ask for in one frame. */
const MAX_REMEMBERED = 50_000;

/** The table of hits. It is filled from a snapshot, and its rows follow the edits made since. */
export class Listing {
  readonly hits = new HitList();
  readonly changes: Change[] = [];
  state: 'running' | 'complete' | 'limited' | 'stopped' = 'running';
  job: Job | undefined;
  /** The hit that was last gone to. */
  chosen = 0;
  /** Where each hit that was asked for stood after the first `count` changes, of which `last` was the last. */
  private readonly moved = new Map<number, { hit: Range | undefined; count: number; last: Change }>();

  constructor(readonly search: Search) {}

  /** Undefined if its bytes have been removed. */
  at(index: number): Range | undefined {
    const { changes, moved } = this;
    if (changes.length === 0) return this.hits.at(index);
    const known = moved.get(index);
    const from =
      known && changes[known.count - 1] === known.last ? known : { hit: this.hits.at(index), count: 0 };
    const hit = changes
      .slice(from.count)
      .reduce((range, change) => range && mapRange(change, range), from.hit);
    if (moved.size >= MAX_REMEMBERED) moved.clear();
    moved.set(index, { hit, count: changes.length, last: changes.at(-1)! });
    return hit;
  }
}
