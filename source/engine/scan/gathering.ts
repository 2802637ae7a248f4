import type { Packing } from '../compression/packings.js';
import { HEAD_SIZE, mayStart } from '../compression/stream-starts.js';
import type { Window } from '../search/matcher.js';
import type { ProbeMatcher } from './probe-matcher.js';
import type { Probe } from './probe.js';

export interface FormatProbe extends Probe {
  /** Its index among the formats. */
  readonly format: number;
  readonly packing: Packing | undefined;
}

/** Places at which a mark fits, in order of offset and then of format. */
export interface Candidates {
  /** The offset of position 0. */
  readonly base: bigint;
  /** Each is `position * formats + format`. One may be there twice. */
  readonly keys: Float64Array;
}

/** Puts candidates in order. A mark far into its format is met after those of later finds, which must wait for it. */
export class Gathering {
  private keys: number[] = [];

  constructor(
    readonly probes: readonly FormatProbe[],
    private readonly formats: number,
    /** Nothing before it is wanted. */
    private base: bigint,
  ) {}

  get count(): number {
    return this.keys.length;
  }

  positionOf(offset: bigint): number {
    return Number(offset - this.base);
  }

  /** For a stream, `head` has the bytes from its start. */
  add(position: number, { format, packing }: FormatProbe, head: Uint8Array): void {
    if (position >= 0 && (!packing || mayStart(packing, head)))
      this.keys.push(position * this.formats + format);
  }

  collect(matcher: ProbeMatcher, window: Window): void {
    const { bytes } = window;
    const base = this.positionOf(window.base);
    matcher.match(window, (position, index) => {
      const probe = this.probes[index]!;
      const start = position - probe.pivot;
      this.add(base + start, probe, probe.packing ? bytes.subarray(start, start + HEAD_SIZE) : bytes);
    });
  }

  /** Gives up those before an offset. */
  release(before: bigint): Candidates | undefined {
    const { base, keys } = this;
    if (before <= base) return undefined;
    const limit = this.positionOf(before) * this.formats;
    this.base = before;
    if (keys.length === 0) return undefined;
    this.keys = keys.filter((key) => key >= limit).map((key) => key - limit);
    return { base, keys: new Float64Array(keys.filter((key) => key < limit)).sort() };
  }
}
