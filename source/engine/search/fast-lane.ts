import { UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { lengthOf, max, rangeAt, type Range } from '../base/range.js';
import type { Origin, Piece } from '../document/pieces/piece.js';
import type { Rope } from '../document/rope.js';
import type { Chunks } from './helper-task.js';
import type { HelperThread } from './helper-thread.js';
import type { Matcher, Window } from './matcher.js';
import { nextTested, type Hits, type Query } from './query.js';

const FEWEST_CHUNKS = 4;
const SKIM_MS = 3;
/** Fewer chunks than these are searched in little more than the time that a thread takes to start. */
const CHUNKS_WORTH_HELP = 1024;

/** A row of chunks in one piece. The first starts at `anchor`, or going backward ends there. */
interface Stretch {
  readonly anchor: bigint;
  readonly origin: Origin;
  readonly chunks: Chunks;
}

/**
 * Passes over chunks that have no hit and lie in one piece, with none of the bookkeeping for edges, which would
 * cost half as much as the search itself.
 */
export class FastLane {
  private readonly window: Window;
  /** How many offsets a chunk has: a whole number of steps. */
  private readonly size: bigint;
  private stretch: Stretch | undefined;
  private helper: HelperThread | undefined;

  /** `buffer` is the matcher's. */
  constructor(
    private readonly content: Rope,
    private readonly query: Query,
    private readonly matcher: Matcher,
    private readonly job: Job,
    buffer: Uint8Array,
    chunkSize: bigint,
  ) {
    this.size = chunkSize - (chunkSize % query.step);
    const to = Number(this.size);
    this.window = { base: 0n, bytes: buffer.subarray(0, to + matcher.after), from: 0, to };
  }

  /** Works for a moment, and returns how many of the next offsets it has ruled out. */
  async skim(remaining: Range): Promise<bigint> {
    const { query, matcher, size } = this;
    if (query.pattern.kind === 'regex' || size === 0n || matcher.pace < size) return 0n;
    if (!this.stretch || this.passed(remaining) >= BigInt(this.stretch.chunks.count) * size) {
      this.close();
      this.stretch = this.stretchAtStartOf(remaining);
      this.helper = this.stretch && (await this.helperFor(this.stretch));
    }
    if (!this.stretch) return 0n;
    const passed = this.passed(remaining);
    const from = Number(max(passed, 0n) / size);
    if (this.helper?.isStale) this.close();
    return max(BigInt(await this.passClearChunks(this.stretch, from)) * size - passed, 0n);
  }

  close(): void {
    this.helper?.close();
    this.helper = undefined;
  }

  /** How far into the stretch the search has come. */
  private passed({ start, end }: Range): bigint {
    const { anchor } = this.stretch!;
    return this.query.backward ? anchor - end : start - anchor;
  }

  private stretchAtStartOf(remaining: Range): Stretch | undefined {
    const { query, matcher, size } = this;
    const anchor = nextTested(query, query.backward ? remaining.end : remaining.start);
    const pieceOf = (count: number): Piece | undefined => {
      const span = BigInt(count) * size;
      const needed = rangeAt(query.backward ? anchor - span : anchor, span + BigInt(matcher.after));
      if (span > lengthOf(remaining) || needed.end > query.range.end) return undefined;
      const [piece] = this.content.pieces(needed);
      return piece?.length === lengthOf(needed) && !piece.origin.slow ? piece : undefined;
    };
    if (!pieceOf(FEWEST_CHUNKS)) return undefined;
    let count = FEWEST_CHUNKS;
    for (let more = 2 ** 29; more >= 1; more /= 2) if (pieceOf(count + more)) count += more;
    const { origin, start } = pieceOf(1)!;
    const stride = query.backward ? -size : size;
    return { anchor, origin, chunks: { start, stride, length: this.window.bytes.length, count } };
  }

  private async helperFor({ origin, chunks }: Stretch): Promise<HelperThread | undefined> {
    if (chunks.count < CHUNKS_WORTH_HELP || !this.matcher.kernelTest) return undefined;
    const { HelperThread } = await import('./helper-thread.js');
    return HelperThread.start(origin, chunks, this.matcher.kernelTest(this.window.to));
  }

  /** Returns the first chunk from `at` on that is not ruled out. */
  private async passClearChunks({ origin, chunks }: Stretch, at: number): Promise<number> {
    const { helper, matcher, window, job } = this;
    try {
      for (const deadline = Date.now() + SKIM_MS; at < chunks.count && Date.now() < deadline;) {
        let isClear = helper?.isClear(at);
        if (isClear === undefined) {
          const index = helper?.take(at) ?? at;
          const pending = origin.read(chunks.start + BigInt(index) * chunks.stride, window.bytes);
          if (pending) await pending;
          isClear = (matcher.match(window, job) as Hits).starts.length === 0;
          if (index !== at) {
            helper!.record(index, isClear);
            continue;
          }
        }
        if (!isClear) break;
        at++;
      }
    } catch (error) {
      if (!(error instanceof UnreadableError)) throw error;
    }
    return at;
  }
}
