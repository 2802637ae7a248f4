import { numberReader } from '../base/values/number-access.js';
import type { Matcher, Window } from './matcher.js';
import { fixedLength, isSpelledRight, type FixedPattern } from './pattern.js';
import { windowStep, type Hits, type Query } from './query.js';

const COMPARISONS_A_CALL = 2 ** 23;

function testOf(pattern: FixedPattern, bytes: Uint8Array): (at: number) => boolean {
  if (pattern.kind === 'range') {
    const read = numberReader(pattern.type, bytes);
    return (at) => {
      const value = read(at);
      return (value >= pattern.low && value <= pattern.high) !== Boolean(pattern.outside);
    };
  }
  const { value, mask } = pattern;
  return (at) => {
    for (let index = 0; index < value.length; index++) {
      if ((bytes[at + index]! & mask[index]!) !== value[index]) return false;
    }
    return isSpelledRight(pattern, bytes, at);
  };
}

/** Tests one offset after another: the kernel's twin, and its stand-in where it cannot run. */
export class PlainMatcher implements Matcher {
  readonly before = 0;
  readonly after: number;
  readonly pace: number;
  private starts = new Uint32Array();

  constructor(
    private readonly pattern: FixedPattern,
    private readonly query: Query,
  ) {
    this.after = fixedLength(pattern) - 1;
    this.pace = Math.ceil(COMPARISONS_A_CALL / fixedLength(pattern));
  }

  allocate(size: number): Uint8Array {
    return new Uint8Array(size);
  }

  match({ base, bytes, from, to }: Window): Hits {
    if (this.starts.length < to - from) this.starts = new Uint32Array(to - from);
    const { starts, query } = this;
    const matches = testOf(this.pattern, bytes);
    const step = windowStep(query);
    const end = Math.min(to, bytes.length - this.after);
    let count = 0;
    for (let at = from; at < end; at += step) if (matches(at) !== query.invert) starts[count++] = at;
    return { base, starts: starts.subarray(0, count), lengths: this.after + 1 };
  }
}
