import type { Job } from '../base/job.js';
import { max } from '../base/range.js';
import { ZEROS } from '../document/pieces/repeat.js';
import { Rope } from '../document/rope.js';
import { fixedLength, LONGEST_REGEX_MATCH } from './pattern.js';
import { hitAt, type Hits, type Query } from './query.js';
import { findAll } from './search.js';

/**
 * The hits in bytes that pass only once, going forward, as they arrive. `chunks` begin at the start of the
 * query's range. Only the little that a later hit may need is held on to.
 */
export async function* findInStream(
  chunks: AsyncIterable<Uint8Array>,
  query: Query,
  job: Job,
): AsyncGenerator<Hits> {
  const { pattern, range } = query;
  const margin = pattern.kind === 'regex' ? LONGEST_REGEX_MATCH + 1 : fixedLength(pattern) - 1;
  let held = Buffer.alloc(0);
  let end = range.start;
  let resumeAt = range.start;

  async function* search(limit: bigint): AsyncGenerator<Hits> {
    // Zeros, which are never read, stand for what has passed, so that offsets stay those of the stream.
    const content = Rope.over(ZEROS, 0n, end - BigInt(held.length)).concat(Rope.of(held));
    const starts = { start: resumeAt, end: limit };
    resumeAt = max(resumeAt, limit);
    for await (const hits of findAll(content, { ...query, range: { ...range, end } }, job, { starts })) {
      if (pattern.kind === 'regex') resumeAt = max(resumeAt, hitAt(hits, hits.starts.length - 1).end);
      yield hits;
    }
  }

  for await (const chunk of chunks) {
    held = Buffer.concat([held, chunk]);
    end += BigInt(chunk.length);
    if (end - resumeAt <= (pattern.kind === 'regex' ? 4 * margin : margin)) continue;
    yield* search(end - BigInt(margin));
    held = held.subarray(Math.max(0, held.length - 2 * margin));
  }
  yield* search(end);
}
