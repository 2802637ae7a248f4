import type { Job } from '../base/job.js';
import { andThen, type MaybePromise } from '../base/maybe-promise.js';
import type { Matcher, Window } from './matcher.js';
import { LONGEST_REGEX_MATCH, type RegexPattern } from './pattern.js';
import { windowStep, type Hits, type Query } from './query.js';
import { RegexRunner, runBriefly } from './regex-runner.js';
import { ByteRegex } from './regex-source.js';
import type { RegexMatches, RegexTask } from './regex-task.js';

export class RegexMatcher implements Matcher {
  readonly before: number;
  readonly after = LONGEST_REGEX_MATCH;
  /** Long beside the margin, but under a megabyte: Node keeps longer strings where they are freed late. */
  readonly chunkSize = 768 * 1024;
  readonly pace = Infinity;
  private readonly regex: ByteRegex;
  private readonly runner = new RegexRunner();

  constructor(
    pattern: RegexPattern,
    private readonly query: Query,
    private readonly spacing: number = 1,
    private readonly wanted: RegexTask['wanted'] = 'all',
  ) {
    this.regex = new ByteRegex(pattern);
    // One byte is enough for `\b`.
    this.before = this.regex.looksBehind ? LONGEST_REGEX_MATCH : 1;
  }

  allocate(size: number): Uint8Array {
    return new Uint8Array(new SharedArrayBuffer(size));
  }

  match(window: Window, job: Job): MaybePromise<Hits> {
    return andThen(this.runner.run(this.taskFor(window), job), (matches) => this.hitsOf(window, matches));
  }

  /** Undefined if the answer would take long enough to hold up a key. */
  matchBriefly(window: Window): Hits | undefined {
    const matches = runBriefly(this.taskFor(window));
    return matches && this.hitsOf(window, matches);
  }

  close(): void {
    this.runner.close();
  }

  private taskFor({ base, bytes, from, to }: Window): RegexTask {
    const { range, invert } = this.query;
    return {
      source: this.regex.source(base === range.start, base + BigInt(bytes.length) === range.end),
      bytes,
      foldsText: this.regex.foldsText,
      from,
      to,
      step: windowStep(this.query),
      spacing: invert ? 0 : this.spacing,
      wanted: invert ? 'all' : this.wanted,
    };
  }

  private hitsOf({ base, from, to }: Window, matches: RegexMatches): Hits {
    if (!this.query.invert) return { base, ...matches };
    const step = windowStep(this.query);
    const starts = new Uint32Array(Math.ceil((to - from) / step) - matches.starts.length);
    for (let at = from, matched = 0, count = 0; at < to; at += step) {
      if (matches.starts[matched] === at) matched++;
      else starts[count++] = at;
    }
    return { base, starts, lengths: 1 };
  }
}
