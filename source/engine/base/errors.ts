import type { Range } from './range.js';

/** A button that the editor offers with an error. */
export interface Choice {
  readonly label: string;
  /** Command lines, run in order. */
  readonly commands: readonly string[];
}

/** A failure that the user can act on. Its message is one line that names the cause. */
export class HexinkError extends Error {
  constructor(
    message: string,
    readonly choices: readonly Choice[] = [],
  ) {
    super(message);
  }
}

/** Not found, not equal, not as expected: exit status 1. */
export class NegativeAnswer extends HexinkError {}

export class Cancelled extends HexinkError {
  constructor() {
    super('cancelled');
  }
}

/** Bytes that cannot be read. Code that rethrows it converts `range` to its own offsets, with `withRange`. */
export class UnreadableError extends HexinkError {
  constructor(
    readonly range: Range,
    readonly reason: string,
    /** True for a gap, which holds no bytes by design, as between the records of a HEX file. */
    readonly isGap: boolean = false,
  ) {
    super(`cannot read the bytes at 0x${range.start.toString(16)}: ${reason}`);
  }

  withRange(range: Range): UnreadableError {
    return new UnreadableError(range, this.reason, this.isGap);
  }
}

/** The `code` of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error ? (error as NodeJS.ErrnoException).code : undefined;
}

/** One line for any error. Of a system error it keeps only the cause: "permission denied". */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (errorCode(error) === 'EISDIR') return 'it is a folder';
  const cause = errorCode(error) && /^E[A-Z0-9]+: ([^,]+)/.exec(error.message)?.[1];
  return cause || error.message.replace(/\s*\n\s*/g, ' ');
}

/** Says what was being done when a system error struck: "cannot open x: permission denied". */
export function wrapError(doing: string, error: unknown): HexinkError {
  return error instanceof HexinkError ? error : new HexinkError(`${doing}: ${describeError(error)}`);
}
