import { join } from 'node:path';
import { wrapError } from '../base/errors.js';
import { pathVariable } from '../base/io/environment.js';
import { randomToken } from '../base/random-token.js';
import { openForReading, openSync, realpathSync, unlinkSync } from './system-calls.js';

export interface TemporaryFile {
  /** Open for reading and writing. */
  readonly descriptor: number;
  readonly folder: string;
  /** If it was asked to keep its name. The caller then removes it. */
  readonly path?: string;
  /** If asked for: a descriptor with a position of its own, for another program to read from. */
  readonly reader?: number;
}

interface TemporaryFileOptions {
  /** A folder to try before the usual ones. */
  readonly near?: string;
  readonly withReader?: boolean;
  readonly keepsName?: boolean;
}

/**
 * A file that is unlinked at once, so it is private and vanishes with the process. /tmp is tried last, as it is
 * often in memory.
 */
export function createTemporaryFile({
  near,
  withReader,
  keepsName,
}: TemporaryFileOptions = {}): TemporaryFile {
  const named = pathVariable('TMPDIR');
  let lastError: unknown;
  for (const folder of [...(near ? [near] : []), ...(named ? [named] : ['/var/tmp', '/tmp'])]) {
    try {
      const path = join(folder, `.hexink-${randomToken()}`);
      const descriptor = openSync(path, 'wx+', 0o600);
      if (keepsName) return { descriptor, folder, path: realpathSync(path) };
      try {
        return { descriptor, folder, reader: withReader ? openForReading(path) : undefined };
      } finally {
        unlinkSync(path);
      }
    } catch (error) {
      lastError = wrapError(`cannot make a temporary file in ${folder} (TMPDIR names another folder)`, error);
    }
  }
  throw lastError;
}
