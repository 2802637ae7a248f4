import type { Job } from '../base/job.js';
import { max, min } from '../base/range.js';
import { mayStart } from '../compression/stream-starts.js';
import type { Rope } from '../document/rope.js';
import type { Matcher, Window } from '../search/matcher.js';
import type { Query } from '../search/query.js';
import { WindowReader, type Skipped } from '../search/window-reader.js';
import type { Format } from './formats.js';
import { CHUNK_SIZE, plainMatcher, type ProbeMatcher } from './probe-matcher.js';
import { probeOf, REACH, type Probe } from './probe.js';
import { simdMatcher } from './simd-matcher.js';

const CHUNK = BigInt(CHUNK_SIZE);

/** Places at which a mark fits, in order of offset and then of format. */
export interface Candidates {
  /** The offset of position 0. */
  readonly base: bigint;
  /** Each is `position * formats.length + format`. One may be there twice. */
  readonly keys: Float64Array;
}

/** Where finds may still start. Whoever takes the candidates may raise `start`. */
export interface Remaining {
  start: bigint;
  readonly end: bigint;
}

/** Looks for the marks of all formats at once. Passes may nest, since each is done with a window when it yields. */
export class MarkFinder {
  private readonly probes: readonly (Probe & { readonly format: number })[];
  private readonly matcher: ProbeMatcher;
  private readonly furthestPivot: bigint;

  constructor(private readonly formats: readonly Format[]) {
    this.probes = formats.flatMap(({ marks }, format) => marks.map((mark) => ({ ...probeOf(mark), format })));
    this.matcher = simdMatcher(this.probes) ?? plainMatcher(this.probes);
    this.furthestPivot = BigInt(this.probes.reduce((most, { pivot }) => Math.max(most, pivot), 0));
  }

  /** Its progress is the offset that it has reached. */
  async *pass(content: Rope, remaining: Remaining, job: Job, skipped: Skipped): AsyncGenerator<Candidates> {
    const { formats, matcher, furthestPivot } = this;
    const query = { range: { start: remaining.start, end: content.size }, step: 1n };
    const margins = { before: REACH, after: REACH, allocate: (_: number) => matcher.buffer };
    const reader = new WindowReader(content, query as Query, margins as Matcher, CHUNK, skipped);
    const end = min(content.size, remaining.end + furthestPivot);
    // A mark far into its format is met after those of later finds, which must wait for it.
    let waiting: number[] = [];
    let base = remaining.start;
    for (let at = base; at < end && remaining.start < remaining.end;) {
      at = max(at, remaining.start);
      await job.checkpoint(at, end);
      const { window, next } = await reader.read({ start: at, end: min(at + CHUNK, end) }, end);
      if (window) this.collect(window, Number(window.base - base), waiting);
      at = next;
      const settled = at < end ? max(base, at - furthestPivot) : remaining.end;
      if (waiting.length > 0) {
        const limit = Number(settled - base) * formats.length;
        const keys = new Float64Array(waiting.filter((key) => key < limit)).sort();
        waiting = waiting.filter((key) => key >= limit).map((key) => key - limit);
        if (keys.length > 0) yield { base, keys };
      }
      base = settled;
    }
  }

  /** `shift` is the position of the window's first byte. */
  private collect(window: Window, shift: number, keys: number[]): void {
    const { formats, probes } = this;
    this.matcher.match(window, (position, probe) => {
      const { pivot, format } = probes[probe]!;
      const { packing } = formats[format]!;
      const start = position - pivot;
      if (shift + start < 0 || (packing && !mayStart(packing, window.bytes.subarray(start, start + REACH))))
        return;
      keys.push((shift + start) * formats.length + format);
    });
  }
}
