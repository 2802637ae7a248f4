import { UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { intersect, lengthOf, max, min, rangeAt, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import type { Matcher, Window } from './matcher.js';
import { nextTested, windowStep, type Hits, type Query } from './query.js';
import { WindowReader, type Skipped } from './window-reader.js';

/** Small enough to stay in the processor's cache between being read and being searched. */
const CHUNK_SIZE = 256 * 1024;

const CHUNKS_A_SKIM = 32;
const SKIM_MS = 2;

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

  constructor(
    private readonly content: Rope,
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
  }

  /** The batches that have hits. The matcher is closed at the end. */
  async *batches(): AsyncGenerator<Hits> {
    try {
      if (this.starts) yield* this.query.backward ? this.backward(this.starts) : this.forward(this.starts);
    } finally {
      this.matcher.close?.();
    }
  }

  private async *forward({ start, end }: Range): AsyncGenerator<Hits> {
    for (let at = start; (at = nextTested(this.query, max(at, this.resumeAt))) < end;) {
      await this.job.checkpoint(at - start, end - start);
      const { window, next } = await this.reader.read({ start: at, end: min(at + this.chunkSize, end) }, end);
      const hits = window && (await this.match(window));
      at = next;
      if (hits?.starts.length) yield hits;
      else at += await this.skim({ start: at, end });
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
        const { window, next } = await this.reader.read({ start: at, end }, end);
        const hits = window && (await this.match(window));
        if (hits?.starts.length) found.unshift(next < end ? copyOf(hits) : hits);
        at = next;
      }
      for (const hits of found) yield reversed(hits);
      end = found.length > 0 ? start : start - (await this.skim({ start: starts.start, end: start }));
    }
  }

  /**
   * The fast lane: passes over chunks that have no hit and lie in one piece, with none of the bookkeeping
   * for edges, which would cost half as much as the search itself. Returns how many offsets it ruled out.
   */
  private async skim(remaining: Range): Promise<bigint> {
    const { query, matcher, chunkSize, job } = this;
    const size = Number(chunkSize);
    const span = chunkSize * BigInt(CHUNKS_A_SKIM);
    if (query.pattern.kind === 'regex' || query.step > 1n || matcher.pace < size) return 0n;
    const start = query.backward ? remaining.end - span : remaining.start;
    const needed = rangeAt(start, span + BigInt(matcher.after));
    if (lengthOf(remaining) < span || needed.end > query.range.end) return 0n;
    const [piece] = this.content.pieces(needed);
    if (piece?.length !== lengthOf(needed) || piece.origin.slow) return 0n;

    const window = { base: 0n, bytes: this.reader.buffer, from: 0, to: size };
    const deadline = Date.now() + SKIM_MS;
    let count = 0;
    try {
      for (; count < CHUNKS_A_SKIM && Date.now() < deadline; count++) {
        const index = query.backward ? CHUNKS_A_SKIM - 1 - count : count;
        const pending = piece.origin.read(piece.start + BigInt(index * size), window.bytes);
        if (pending) await pending;
        if ((matcher.match(window, job) as Hits).starts.length > 0) break;
      }
    } catch (error) {
      if (!(error instanceof UnreadableError)) throw error;
    }
    return BigInt(count * size);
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
