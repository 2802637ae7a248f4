import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import { FeedWindow, type Feed } from '../dump/feed.js';
import type { StringEncoding } from './encodings.js';
import { asciiFinder, type RunFinder } from './run-finder.js';
import { utf16Finder, utf8Finder } from './unicode-finders.js';

/** Hears of runs in order. A long run comes in pieces, so that none is ever held whole. */
export interface RunListener {
  /** `from` and `to` are positions in the finder's bytes, the first of which lies at `base`. */
  piece(from: number, to: number, base: bigint, isFirst: boolean, isLast: boolean): void;
  /** If present, runs may come this way instead: many at once, as lines of UTF-8. */
  readonly lines?: (text: Uint8Array) => void;
  /** Called before each read, which may have to wait. True ends the scan. */
  pause(): boolean;
}

/** The first piece of a run is all of it, or at least this many bytes. */
const FIRST_PIECE = 512;
/** Covers the longest run that is too short, and the finder's view ahead of it. */
const RESCANNED = 2 * FIRST_PIECE;
/** A finder may look at the character before the one in hand. */
const BEHIND = 4;

export function finderFor(encoding: StringEncoding, size?: number): RunFinder {
  if (encoding === 'ascii') return asciiFinder(size);
  return encoding === 'utf8' ? utf8Finder(size) : utf16Finder(encoding === 'utf16le', size);
}

/** Goes through the window from `from`. Gives where to go on, and whether that is inside a run. */
function scanWindow(
  { start: base, length, ended }: FeedWindow,
  finder: RunFinder,
  least: number,
  listener: RunListener,
  [from, isInRun]: readonly [number, boolean],
): [number, boolean] {
  const limit = ended ? length : length - finder.lookahead;
  for (let at = from, isFirst = !isInRun; ; isFirst = true) {
    if (isFirst && listener.lines && finder.copyRuns) at = finder.copyRuns(at, length, least, listener.lines);
    const start = isFirst ? finder.runStart(at, length, least) : at;
    const end = start < 0 ? limit : finder.runEnd(start, limit, length, isFirst);
    const isLast = ended || end < limit;
    if (start < 0 || (isFirst && !isLast && end - start < FIRST_PIECE))
      return [Math.max(at, length - RESCANNED), false];
    listener.piece(start, end, base, isFirst, isLast);
    if (!isLast) return [end, true];
    at = end;
  }
}

/** Finds the runs of at least `least` characters in a range. */
export async function scanStrings(
  feed: Feed,
  range: Range,
  finder: RunFinder,
  least: number,
  listener: RunListener,
  job: Job,
): Promise<void> {
  const window = new FeedWindow(feed, range, finder.bytes, job);
  for (let next = range.start, isInRun = false; !listener.pause();) {
    await window.slide(next - BigInt(BEHIND));
    let at = Number(next - window.start);
    [at, isInRun] = scanWindow(window, finder, least, listener, [at, isInRun]);
    next = window.start + BigInt(at);
    if (!window.ended) continue;
    if (!window.gap) return;
    window.crossGap();
    next = window.start;
  }
}
