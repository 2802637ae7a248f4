import { UnreadableError } from '../base/errors.js';
import { HEAD_SIZE } from '../compression/stream-starts.js';
import type { Origin } from '../document/pieces/piece.js';
import type { Rope } from '../document/rope.js';
import type { Chunks } from '../search/helper-task.js';
import { HelperThread } from '../search/helper-thread.js';
import type { Gathering } from './gathering.js';
import { CHUNK_SIZE, WINDOW_SIZE, type ProbeMatcher } from './probe-matcher.js';
import { REACH } from './probe.js';

const CHUNK = BigInt(CHUNK_SIZE);
const SLICE_MS = 3;
/** Enough for the helper to go on while a template is compiled. */
const CHUNKS_AHEAD = 512;
/** With so many candidates waiting, looking ahead would only fill the memory. */
const CROWD = 20_000;

/** Goes through the chunks of a local file together with a second thread. */
export class SharedPass {
  private readonly head = new Uint8Array(HEAD_SIZE);

  private constructor(
    private readonly helper: HelperThread,
    private readonly matcher: ProbeMatcher,
    private readonly origin: Origin,
    private readonly chunks: Chunks,
    /** The offset of the first chunk's window. */
    private readonly anchor: bigint,
  ) {}

  /** For the pivots from `at` up to `end`, as far as they lie in one piece. Undefined if there can be no helper. */
  static start(content: Rope, at: bigint, end: bigint, matcher: ProbeMatcher): SharedPass | undefined {
    const anchor = at - BigInt(REACH);
    const [piece] = content.pieces({ start: anchor, end });
    const count = Math.floor((Number(piece!.length) - 2 * REACH) / CHUNK_SIZE);
    const chunks = { start: piece!.start, stride: CHUNK, length: WINDOW_SIZE, count };
    const test = count > 0 ? matcher.kernelTest?.() : undefined;
    const helper = test && HelperThread.start(piece!.origin, chunks, test, CHUNKS_AHEAD);
    return helper && new SharedPass(helper, matcher, piece!.origin, chunks, anchor);
  }

  /** Works for a moment, and gives the offset up to which all is gathered. Undefined if it can do no more. */
  async advance(at: bigint, gathering: Gathering): Promise<bigint | undefined> {
    const { helper, chunks, anchor } = this;
    const first = Number((at - BigInt(REACH) - anchor) / CHUNK);
    let index = first;
    try {
      if (helper.isStale) return undefined;
      const deadline = Date.now() + SLICE_MS;
      while (index < chunks.count && gathering.count < CROWD && (index === first || Date.now() < deadline))
        if (await this.work(index, gathering)) index++;
    } catch (error) {
      if (!(error instanceof UnreadableError)) throw error;
    }
    return index > first ? anchor + BigInt(REACH) + BigInt(index) * CHUNK : undefined;
  }

  close(): void {
    this.helper.close();
  }

  /** Gathers from this chunk, and is then true, or else from a later one while the helper is at this. */
  private async work(index: number, gathering: Gathering): Promise<boolean> {
    const { helper, matcher, origin, chunks, anchor, head } = this;
    const isClear = helper.isClear(index);
    if (isClear) return true;
    const hits = isClear === false ? helper.hitsOf(index) : undefined;
    const chosen = isClear === false ? index : helper.take(index);
    const shift = BigInt(chosen) * CHUNK;
    if (hits) {
      const base = gathering.positionOf(anchor + shift);
      for (let at = 0; at < hits.length; at += 2) {
        const probe = gathering.probes[hits[at + 1]!]!;
        const start = hits[at]! - probe.pivot;
        const pending = probe.packing && origin.read(chunks.start + shift + BigInt(start), head);
        if (pending) await pending;
        gathering.add(base + start, probe, head);
      }
      return true;
    }
    await origin.read(chunks.start + shift, matcher.buffer);
    gathering.collect(matcher, {
      base: anchor + shift,
      bytes: matcher.buffer,
      from: REACH,
      to: REACH + CHUNK_SIZE,
    });
    if (chosen !== index) helper.record(chosen, true);
    return chosen === index;
  }
}
