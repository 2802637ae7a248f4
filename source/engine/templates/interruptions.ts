/** The data does not fit the template here. It becomes the problem of the field that met it. */
export class Fault extends Error {}

export function fault(reason: string): never {
  throw new Fault(reason);
}

/** Evaluation has used its slice of time, or waits for something. It keeps its progress: ask again. */
export class Suspended extends Error {
  constructor(readonly until?: Promise<unknown>) {
    super('the template is still being evaluated');
  }
}

/** The reason of a `Fault`. Anything else is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof Fault) return error.message;
  throw error;
}
