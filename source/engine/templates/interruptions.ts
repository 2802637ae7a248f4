// These are thrown often and never shown as such, so they do without the stack trace of a real Error.

/** The data does not fit the template here. It becomes the problem of the field that met it. */
export class Fault implements Error {
  readonly name = 'Fault';

  constructor(readonly message: string) {}
}

/** Evaluation has used its slice of time, or waits for something. It keeps its progress: ask again. */
export class Suspended implements Error {
  readonly name = 'Suspended';
  readonly message = 'the template is still being evaluated';

  constructor(readonly until?: Promise<unknown>) {}
}

/** The reason of a `Fault`. Anything else is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof Fault) return error.message;
  throw error;
}
