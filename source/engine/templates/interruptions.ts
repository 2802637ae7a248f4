/** It is thrown often and always caught, so it goes without a stack trace, which is slow to take. */
class Interruption extends Error {
  constructor(message: string) {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The data does not fit the template here. It becomes the problem of the field that met it. */
export class DataMismatch extends Interruption {}

export function mismatch(reason: string): never {
  throw new DataMismatch(reason);
}

/** Evaluation has used its slice of time, or waits for something. It keeps its progress: ask again. */
export class Suspended extends Interruption {
  constructor(readonly until?: Promise<unknown>) {
    super('the template is still being evaluated');
  }
}

/** Something that the question needs is to be evaluated first. It never leaves the tree. */
export class Postponed extends Suspended {}

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes('call stack');

/** The reason of a `DataMismatch`. Anything else is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof DataMismatch) return error.message;
  throw error;
}
