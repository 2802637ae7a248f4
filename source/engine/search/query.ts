import type { Range } from '../base/range.js';
import type { Pattern } from './pattern.js';

/** What to look for, and where. */
export interface Query {
  readonly pattern: Pattern;
  /** Hits lie wholly inside it. Steps count from its start; `^` and `$` match at its ends. */
  readonly range: Range;
  /** Only every so many offsets are tested. */
  readonly step: bigint;
  /** The hits are the tested offsets at which the pattern does not match. */
  readonly invert: boolean;
  readonly backward: boolean;
}

/** Some hits that lie close together. The arrays are valid only until the next batch is asked for. */
export interface Hits {
  readonly base: bigint;
  /** Counted from `base`. */
  readonly starts: Uint32Array;
  /** One for each hit, or one for all. */
  readonly lengths: Uint32Array | number;
}

export function lengthAt({ lengths }: Pick<Hits, 'lengths'>, index: number): number {
  return typeof lengths === 'number' ? lengths : lengths[index]!;
}

export function hitAt(hits: Hits, index: number): Range {
  const start = hits.base + BigInt(hits.starts[index]!);
  return { start, end: start + BigInt(lengthAt(hits, index)) };
}

/** The first offset at or after `offset` that the query tests. */
export function nextTested({ range, step }: Pick<Query, 'range' | 'step'>, offset: bigint): bigint {
  if (offset <= range.start) return range.start;
  return step === 1n ? offset : range.start + ((offset - range.start + step - 1n) / step) * step;
}

/** The step, for use inside a window, where any larger one comes to the same. */
export function windowStep({ step }: Query): number {
  return Math.min(Number(step), 2 ** 30);
}
