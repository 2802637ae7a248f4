import type { Job } from '../base/job.js';
import { intersect, lengthOf, max, min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { FastLane } from './fast-lane.js';
import type { Matcher, Window } from './matcher.js';
import { nextTested, windowStep, type Hits, type Query } from './query.js';
import { WindowReader, type Skipped } from './window-reader.js';

/** Small enough to stay in the processor's cache between being read and being searched. */
const CHUNK_SIZE = 512 * 1024;

export interface ScanOptions {
  /** Only hits that start in here are wanted. */
  readonly starts?: Range;
  readonly skipped?: Skipped;
  readonly chunkSize?: number;
}

const copyOf = ({ base, starts, lengths }: Hits): Hits => ({ base, starts: starts.slice(), lengths });

export function reversed(hits: Hits): Hits {
  hits.starts.reverse();
  if (typeof hits.lengths !== 'number') hits.lengths.reverse();
  return hits;
}

/** One pass of a matcher over a rope, a chunk at a time, in the query's direction. */
export class Scan {
  /** Going forward, no offset before this one is tested. Whoever takes the hits may raise it. */
  resumeAt = 0n;
  private readonly starts: Range | undefined;
  private readonly chunkSize: bigint;
  private readonly reader: WindowReader;
  private readonly lane: FastLane;

  constructor(
    content: Rope,
    private readonly query: Query,
    private readonly matcher: Matcher,
    private readonly job: Job,
    {
      starts = query.range,
      skipped,
      chunkSize = matcher.chunkSize ?? Math.max(CHUNK_SIZE, matcher.after),
    }: ScanOptions,
  ) {
    this.starts = intersect(starts, query.range);
    // A step longer than a chunk leaves one offset to test in each, and no need to read the rest.
    this.chunkSize = query.step > chunkSize ? 1n : BigInt(chunkSize);
    this.reader = new WindowReader(content, query, matcher, this.chunkSize, skipped);
    this.lane = new FastLane(content, query, matcher, job, this.reader.buffer, this.chunkSize);
  }

  /** The batches that have hits. The matcher is closed at the end. */
  async *batches(): AsyncGenerator<Hits> {
    try {
      if (this.starts) yield* this.query.backward ? this.backward(this.starts) : this.forward(this.starts);
    } finally {
      this.lane.close();
      this.matcher.close?.(this.job.cancelled);
    }
  }

  private async *forward({ start, end }: Range): AsyncGenerator<Hits> {
    for (let at = start; (at = nextTested(this.query, max(at, this.resumeAt))) < end;) {
      await this.job.checkpoint(at - start, end - start);
      const { window, next } = await this.read({ start: at, end: min(at + this.chunkSize, end) }, end);
      const hits = window && (await this.match(window));
      at = next;
      if (hits?.starts.length) yield hits;
      else at += await this.lane.skim({ start: at, end });
    }
  }

  private async *backward(starts: Range): AsyncGenerator<Hits> {
    const { query } = this;
    for (let end = starts.end; (end = nextTested(query, end) - query.step + 1n) > starts.start;) {
      await this.job.checkpoint(starts.end - end, lengthOf(starts));
      const start = max(starts.start, end - this.chunkSize);
      // A chunk is read from its start, in several windows if parts of it are unreadable.
      const found: Hits[] = [];
      for (let at = start; at < end;) {
        const { window, next } = await this.read({ start: at, end }, end);
        const hits = window && (await this.match(window));
        if (hits?.starts.length) found.unshift(next < end ? copyOf(hits) : hits);
        at = next;
      }
      for (const hits of found) yield reversed(hits);
      end = found.length > 0 ? start : start - (await this.lane.skim({ start: starts.start, end: start }));
    }
  }

  private read(offsets: Range, limit: bigint): ReturnType<WindowReader['read']> {
    return this.job.wait(this.reader.read(offsets, limit));
  }

  private match(window: Window): Hits | Promise<Hits> {
    const { matcher, job } = this;
    return window.to - window.from <= matcher.pace ? matcher.match(window, job) : this.matchInSlices(window);
  }

  /** A long pattern on data that resembles it is slow, and keys must still get through. */
  private async matchInSlices(window: Window): Promise<Hits> {
    const step = windowStep(this.query);
    const slice = Math.ceil(this.matcher.pace / step) * step;
    const starts: number[] = [];
    for (let from = window.from; from < window.to; from += slice) {
      await this.job.checkpoint();
      const to = Math.min(from + slice, window.to);
      const hits = await this.matcher.match({ ...window, from, to }, this.job);
      for (const start of hits.starts) starts.push(start);
    }
    return { base: window.base, starts: new Uint32Array(starts), lengths: this.matcher.after + 1 };
  }
}
