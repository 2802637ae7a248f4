import { HexinkError } from '../errors.js';
import { statSync } from './files.js';

function identityOf(path: string): string | undefined {
  try {
    const status = statSync(path === '-' ? '/dev/stdin' : path, { bigint: true });
    return status.isFile() || status.isBlockDevice() ? `${status.dev}:${status.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/** Refuses to write a report over something that it is made from, under any name. */
export function checkNotInput(output: string, inputs: Iterable<string | undefined>): void {
  const identity = output === '-' ? undefined : identityOf(output);
  if (identity === undefined) return;
  for (const input of inputs) {
    if (input !== undefined && identityOf(input) === identity)
      throw new HexinkError(`${output} is being read, and would be lost; write to another file`);
  }
}
