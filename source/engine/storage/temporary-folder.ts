import { join } from 'node:path';
import { wrapError } from '../base/errors.js';
import { pathVariable } from '../base/io/environment.js';
import { randomToken } from '../base/random-token.js';
import { cleanUpOnExit } from './exit-cleanup.js';
import { mkdirSync, rmSync } from './system-calls.js';

export interface TemporaryFolder {
  readonly path: string;
  /** Removes it with all in it, as the end of the program does. */
  remove(): void;
}

/** A private folder, for programs that want files by name. */
export function makeTemporaryFolder(): TemporaryFolder {
  const parent = pathVariable('TMPDIR') ?? '/tmp';
  const path = join(parent, `.hexink-${randomToken()}`);
  try {
    mkdirSync(path, { mode: 0o700 });
  } catch (error) {
    throw wrapError(`cannot make a temporary folder in ${parent} (TMPDIR names another)`, error);
  }
  const remove = (): void => {
    forget();
    rmSync(path, { recursive: true, force: true });
  };
  const forget = cleanUpOnExit(remove);
  return { path, remove };
}

export async function withTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = makeTemporaryFolder();
  try {
    return await work(folder.path);
  } finally {
    folder.remove();
  }
}
