import type { Job } from '../../base/job.js';
import { MAX_SIZE, min, type Range } from '../../base/range.js';
import { Rope } from '../../document/rope.js';
import { StreamReader } from '../sources/stream-reader.js';
import { displayName, inheritedDescriptor, isStreamKind, kindOf } from './location.js';
import { openStore } from './open-store.js';

/** True for a pipe, a character device or a file under /proc: its size is not known until it has been read. */
export const isStream = (location: string): boolean => isStreamKind(kindOf(location));

async function* streamChunks(
  location: string,
  job: Job,
  { start, end }: Range,
): AsyncGenerator<Uint8Array, void> {
  const reader = await StreamReader.open(location, displayName(location), inheritedDescriptor(location));
  const close = (): void => reader.close();
  job.signal.addEventListener('abort', close);
  try {
    for (let offset = 0n; offset < end;) {
      const chunk = await reader.read(Number(end - offset));
      await job.checkpoint();
      if (chunk.length === 0) return;
      const wanted = chunk.subarray(Math.max(0, Number(start - offset)), Number(end - offset));
      offset += BigInt(chunk.length);
      if (wanted.length > 0) yield wanted;
    }
  } finally {
    job.signal.removeEventListener('abort', close);
    close();
  }
}

/**
 * The bytes of anything that `openStore` opens, from front to back and as they arrive, with nothing spooled.
 * A range that passes the end is cut short. Chunks vary in length; each is valid until the next is asked for.
 */
export async function* inputChunks(
  location: string,
  job: Job,
  range: Range = { start: 0n, end: MAX_SIZE },
): AsyncGenerator<Uint8Array> {
  if (isStream(location)) return yield* streamChunks(location, job, range);
  const store = await openStore(location, { readOnly: true, job });
  try {
    const { size } = store.source;
    yield* Rope.over(store.source).slice(min(range.start, size), min(range.end, size)).chunks(job);
  } finally {
    await store.close?.();
  }
}
