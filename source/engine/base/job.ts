import { Cancelled } from './errors.js';
import type { MaybePromise } from './maybe-promise.js';

const SLICE_MS = 3;

/** Work that takes time in proportion to the data. It reports progress and can be cancelled. */
export class Job {
  /** From 0 to 1; undefined until the work knows its extent. */
  progress: number | undefined;
  cancelled = false;
  readonly startedAt = Date.now();
  private controller: AbortController | undefined;
  private sliceStart = this.startedAt;

  constructor(public label: string = '') {}

  /** For work that waits on something else, such as a connection. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.cancelled) this.controller.abort(new Cancelled());
    return this.controller.signal;
  }

  cancel(): void {
    this.cancelled = true;
    this.controller?.abort(new Cancelled());
  }

  /** Waits for `work`, but throws as soon as the job is cancelled. The work goes on, and keeps any buffer it has. */
  wait<T>(work: Promise<T>): Promise<T>;
  wait<T>(work: MaybePromise<T>): MaybePromise<T>;
  wait<T>(work: MaybePromise<T>): MaybePromise<T> {
    if (!(work instanceof Promise)) return work;
    const { signal } = this;
    return new Promise<T>((resolve, reject) => {
      const stop = (): void => reject(new Cancelled());
      if (signal.aborted) stop();
      signal.addEventListener('abort', stop);
      void work.then(resolve, reject).then(() => signal.removeEventListener('abort', stop));
    });
  }

  /** Await this between chunks: it lets keys in every few milliseconds, and throws once cancelled. */
  async checkpoint(done?: bigint | number, total?: bigint | number): Promise<void> {
    if (done !== undefined && total) this.progress = Number(done) / Number(total);
    if (Math.abs(Date.now() - this.sliceStart) >= SLICE_MS) {
      await new Promise((resolve) => setImmediate(resolve));
      this.sliceStart = Date.now();
    }
    if (this.cancelled) throw new Cancelled();
  }
}
