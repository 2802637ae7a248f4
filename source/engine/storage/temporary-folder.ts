import { join } from 'node:path';
import { wrapError } from '../base/errors.js';
import { pathVariable } from '../base/io/environment.js';
import { randomToken } from '../base/random-token.js';
import { cleanUpOnExit } from './exit-cleanup.js';
import { mkdirSync, rmSync } from './system-calls.js';

/** A private folder, for programs that want files by name. It goes, with all in it, when the work ends. */
export async function withTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const parent = pathVariable('TMPDIR') ?? '/tmp';
  const folder = join(parent, `.hexink-${randomToken()}`);
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    throw wrapError(`cannot make a temporary folder in ${parent} (TMPDIR names another)`, error);
  }
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const forget = cleanUpOnExit(remove);
  try {
    return await work(folder);
  } finally {
    forget();
    remove();
  }
}
