/**
 * A result that is a promise only when it has to wait, so that a local read or a key costs no turn of the event
 * loop.
 */
export type MaybePromise<T> = T | Promise<T>;

/** Like `then`, but calls `next` at once if the value is no promise. */
export function andThen<T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** `try` and `catch` for work that may or may not be asynchronous. */
export function tryCatch<T>(
  work: () => MaybePromise<T>,
  recover: (error: unknown) => MaybePromise<T>,
): MaybePromise<T> {
  try {
    const result = work();
    return result instanceof Promise ? result.catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/**
 * Starts `work` on every item and waits for all that were started, so that nothing still writes to a buffer
 * after a failure is reported. The failure of the earliest item wins.
 */
export function forEachConcurrently<T>(
  items: Iterable<T>,
  work: (item: T) => MaybePromise<void>,
): MaybePromise<void> {
  const running: Promise<void>[] = [];
  try {
    for (const item of items) {
      const result = work(item);
      if (result instanceof Promise) running.push(result);
    }
  } catch (error) {
    if (running.length === 0) throw error;
    running.push(Promise.reject(error as Error));
  }
  if (running.length === 0) return undefined;
  return Promise.allSettled(running).then((results) => {
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  });
}

/** Waits for all of these, which have been started. The failure of the earliest wins. */
export async function allInOrder(...steps: MaybePromise<void>[]): Promise<void> {
  await forEachConcurrently(steps, (step) => step);
}
