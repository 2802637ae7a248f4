/** Why `open` or a command failed. Its message is one line that names the cause. */
export class HexinkError extends Error {
  override readonly name: string = 'HexinkError';
  /** As the program's exit status: 1 for a negative answer, such as "not found"; else 2. */
  readonly status: 1 | 2;

  constructor(message: string, status: 1 | 2, cause: unknown) {
    super(message, { cause });
    this.status = status;
  }
}
