import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { ropeFeed } from '../dump/feed.js';
import type { StringEncoding } from './encodings.js';
import { finderFor, scanStrings, type RunListener } from './scan.js';

export interface Run {
  readonly range: Range;
  /** Cut short, with `...`, past the query's `longest`. */
  readonly text: string;
}

export interface RunQuery {
  readonly encoding: StringEncoding;
  readonly least: number;
  /** Only runs that hold this text, in any case. */
  readonly filter?: string;
  /** The characters kept of each run. */
  readonly longest: number;
}

/** Passes each run of the range to `take`, until that returns false. */
export function findRuns(
  content: Rope,
  range: Range,
  query: RunQuery,
  take: (run: Run) => boolean,
  job: Job,
): Promise<void> {
  const finder = finderFor(query.encoding);
  const wanted = query.filter?.toLowerCase() ?? '';
  let [start, text, tail, matches, isDone] = [0n, '', '', false, false];
  const piece: RunListener['piece'] = (from, to, base, isFirst, isLast) => {
    if (isDone) return;
    if (isFirst) [start, text, tail, matches] = [base + BigInt(from), '', '', wanted === ''];
    // Decoding no more than is kept lets go of the rest: a slice would hold on to the whole piece.
    if (text.length <= query.longest)
      text += finder.decode(from, Math.min(to, from + 4 * (query.longest + 1)));
    if (!matches) {
      const seen = tail + finder.decode(from, to).toLowerCase();
      [matches, tail] = [seen.includes(wanted), seen.slice(-wanted.length)];
    }
    if (!isLast || !matches) return;
    const shown = text.length > query.longest ? `${text.slice(0, query.longest)}...` : text;
    isDone = !take({ range: { start, end: base + BigInt(to) }, text: shown });
  };
  return scanStrings(ropeFeed(content), range, finder, query.least, { piece, pause: () => isDone }, job);
}
