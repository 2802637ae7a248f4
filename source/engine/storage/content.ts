import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import { Rope } from '../document/rope.js';
import { Spool } from './sources/spool.js';

/** Makes bytes from front to back. It can be run only once, and its size is known only afterwards. */
export type Producer = (sink: Sink) => MaybePromise<void>;

/** The bytes to write. */
export type Content = Rope | Producer;

export async function writeToSink(content: Content, sink: Sink, job: Job): Promise<void> {
  if (typeof content === 'function') return content(sink);
  for await (const chunk of content.chunks(job)) sink(chunk);
}

/** Runs a producer into a temporary file, for a writer that needs the size first or reads twice. */
export async function asRope(content: Content): Promise<Rope> {
  if (typeof content !== 'function') return content;
  const spool = new Spool();
  await content((chunk) => spool.append(typeof chunk === 'string' ? Buffer.from(chunk) : chunk));
  return Rope.over(spool);
}
