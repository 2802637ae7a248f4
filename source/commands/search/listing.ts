import type { Job } from '../../engine/base/job.js';
import type { Range } from '../../engine/base/range.js';
import { mapRange, type Change } from '../../engine/document/change.js';
import { HitList } from '../../engine/search/hit-list.js';
import type { Search } from './state.js';

/** The table of hits. It is filled from a snapshot, and its rows follow the edits made since. */
export class Listing {
  readonly hits = new HitList();
  readonly changes: Change[] = [];
  state: 'running' | 'complete' | 'limited' | 'stopped' = 'running';
  job: Job | undefined;
  /** The hit that was last gone to. */
  chosen = 0;

  constructor(readonly search: Search) {}

  /** Undefined if its bytes have been removed. */
  at(index: number): Range | undefined {
    return this.changes.reduce<Range | undefined>(
      (hit, change) => hit && mapRange(change, hit),
      this.hits.at(index),
    );
  }
}
