/** The data does not fit the template here. It becomes the problem of the field that met it. */
export class DataMismatch extends Error {}

export function mismatch(reason: string): never {
  throw new DataMismatch(reason);
}

/** Evaluation has used its slice of time, or waits for something. It keeps its progress: ask again. */
export class Suspended extends Error {
  constructor(readonly until?: Promise<unknown>) {
    super('the template is still being evaluated');
  }
}

/** The reason of a `DataMismatch`. Anything else is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof DataMismatch) return error.message;
  throw error;
}
