import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import type { Matcher } from './matcher.js';
import { PlainMatcher } from './plain-matcher.js';
import { hitAt, lengthAt, type Hits, type Query } from './query.js';
import type { RegexTask } from './regex-task.js';
import { reversed, Scan, type ScanOptions } from './scan.js';
import { SimdMatcher } from './simd-matcher.js';

interface SearchOptions extends ScanOptions {
  /** Hits must not overlap, and must start at least this far apart. Those of a regex never overlap. */
  readonly spacing?: number;
  readonly limit?: number;
}

async function matcherFor(query: Query, spacing?: number, wanted?: RegexTask['wanted']): Promise<Matcher> {
  const { pattern } = query;
  if (pattern.kind !== 'regex') return SimdMatcher.create(pattern, query) ?? new PlainMatcher(pattern, query);
  const { RegexMatcher } = await import('./regex-matcher.js');
  return new RegexMatcher(pattern, query, spacing, wanted);
}

/** Drops each hit that comes too close to the one that was kept before it. */
async function* spaced(scan: Scan, spacing: number, backward: boolean): AsyncGenerator<Hits> {
  let previous: bigint | undefined;
  for await (const hits of scan.batches()) {
    const { base, starts, lengths } = hits;
    let count = starts.length;
    // A regex, the only source of lengths that differ, keeps its own hits apart.
    if (typeof lengths === 'number') {
      const distance = Math.max(lengths, spacing);
      let kept = previous === undefined ? Infinity : Number(previous - base);
      count = 0;
      for (const start of starts) if (Math.abs(start - kept) >= distance) kept = starts[count++] = start;
    }
    if (count === 0) continue;
    previous = base + BigInt(starts[count - 1]!);
    if (!backward) scan.resumeAt = previous + BigInt(Math.max(lengthAt(hits, count - 1), spacing));
    yield { base, starts: starts.subarray(0, count), lengths };
  }
}

/**
 * Which matches of a regex overlap depends on all that come before. So a first pass notes where each batch
 * lies, and the batches are then found again, last first.
 */
async function* regexBackward(
  content: Rope,
  query: Query,
  job: Job,
  options: SearchOptions,
): AsyncGenerator<Hits> {
  const forward = { ...query, backward: false };
  const { spacing, chunkSize } = options;
  const places: Range[] = [];
  for await (const hits of everyHit(content, forward, job, { ...options, limit: undefined })) {
    places.push({ start: hitAt(hits, 0).start, end: hitAt(hits, hits.starts.length - 1).start + 1n });
  }
  for (const starts of places.reverse()) {
    for await (const hits of everyHit(content, forward, job, { spacing, chunkSize, starts }))
      yield reversed(hits);
  }
}

async function* everyHit(
  content: Rope,
  query: Query,
  job: Job,
  options: SearchOptions,
): AsyncGenerator<Hits> {
  const isRegex = query.pattern.kind === 'regex' && !query.invert;
  if (isRegex && query.backward) {
    yield* regexBackward(content, query, job, options);
    return;
  }
  const spacing = options.spacing ?? (isRegex ? 1 : undefined);
  const matcher = await matcherFor(query, spacing, options.limit === 1 && !query.backward ? 'first' : 'all');
  const scan = new Scan(content, query, matcher, job, options);
  yield* spacing === undefined ? scan.batches() : spaced(scan, spacing, query.backward);
}

export async function* limited(batches: AsyncIterable<Hits>, limit: number = Infinity): AsyncGenerator<Hits> {
  for await (const hits of batches) {
    yield hits.starts.length > limit ? { ...hits, starts: hits.starts.subarray(0, limit) } : hits;
    limit -= hits.starts.length;
    if (limit <= 0) return;
  }
}

/** The hits in the query's direction, in batches that are never empty. */
export function findAll(
  content: Rope,
  query: Query,
  job: Job,
  options: SearchOptions = {},
): AsyncGenerator<Hits> {
  return limited(everyHit(content, query, job, options), options.limit);
}

/** The nearest offset at which there is a hit, even if it lies inside another. */
export async function findFirst(
  content: Rope,
  query: Query,
  job: Job,
  options: ScanOptions = {},
): Promise<Range | undefined> {
  const matcher = await matcherFor(query, 1, query.backward ? 'last' : 'first');
  for await (const hits of new Scan(content, query, matcher, job, options).batches()) return hitAt(hits, 0);
  return undefined;
}
