import type { Job } from '../base/job.js';
import { max, min } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { WindowReader, type Skipped } from '../search/window-reader.js';
import type { Format } from './formats.js';
import { Gathering, type Candidates, type FormatProbe } from './gathering.js';
import { CHUNK_SIZE, plainMatcher, type ProbeMatcher } from './probe-matcher.js';
import { probeOf, REACH } from './probe.js';
import type { SharedPass } from './shared-pass.js';
import { simdMatcher } from './simd-matcher.js';

const CHUNK = BigInt(CHUNK_SIZE);
/** Less is passed in little more than the time that a thread takes to start. */
const WORTH_SHARING = 192n << 20n;

/** Where finds may still start. Whoever takes the candidates may raise `start`. */
export interface Remaining {
  start: bigint;
  readonly end: bigint;
}

/** Looks for the marks of all formats at once. Passes may nest, since each is done with a window when it yields. */
export class MarkFinder {
  private readonly probes: readonly FormatProbe[];
  private readonly matcher: ProbeMatcher;
  private readonly furthestPivot: bigint;

  constructor(private readonly formats: readonly Format[]) {
    this.probes = formats.flatMap(({ marks, packing }, format) =>
      marks.map((mark) => ({ ...probeOf(mark), format, packing })),
    );
    this.matcher = simdMatcher(this.probes) ?? plainMatcher(this.probes);
    this.furthestPivot = BigInt(this.probes.reduce((most, { pivot }) => Math.max(most, pivot), 0));
  }

  /** Its progress is the offset that it has reached. */
  async *pass(content: Rope, remaining: Remaining, job: Job, skipped: Skipped): AsyncGenerator<Candidates> {
    const { matcher, furthestPivot } = this;
    const { start } = remaining;
    const query = { range: { start, end: content.size }, step: 1n };
    const margins = { before: REACH, after: REACH, allocate: (): Uint8Array => matcher.buffer };
    const reader = new WindowReader(content, query, margins, CHUNK, skipped);
    const end = min(content.size, remaining.end + furthestPivot);
    const gathering = new Gathering(this.probes, this.formats.length, start);
    const readChunk = async (at: bigint): Promise<bigint> => {
      const { window, next } = await job.wait(reader.read({ start: at, end: min(at + CHUNK, end) }, end));
      if (window) gathering.collect(matcher, window);
      return next;
    };
    let shared: SharedPass | undefined;
    let mayShare = true;
    try {
      for (let at = start; at < end && remaining.start < remaining.end; at = max(at, remaining.start)) {
        await job.checkpoint(at, end);
        if (mayShare && at - start >= REACH && end - at >= WORTH_SHARING) {
          mayShare = false;
          shared = (await import('./shared-pass.js')).SharedPass.start(content, at, end, matcher);
        }
        at = (await shared?.advance(at, gathering)) ?? (await readChunk(at));
        const candidates = gathering.release(
          at < end ? min(at - furthestPivot, remaining.end) : remaining.end,
        );
        if (candidates) yield candidates;
      }
    } finally {
      shared?.close();
    }
  }
}
