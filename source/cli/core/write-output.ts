import { toggle } from '../../commands/core/parameters.js';
import { filesRead } from '../../engine/base/io/files-read.js';
import type { Job } from '../../engine/base/job.js';
import type { Content } from '../../engine/storage/content.js';
import { printWarning } from './exit-status.js';

/** A parameter of every subcommand that writes. */
export const WRITABLE = toggle('Allow the output to be a disk');

export interface OutputOptions {
  readonly writable: boolean;
  /** What must not be replaced. Default: all that has been read. */
  readonly inputs?: () => Iterable<string>;
}

/** Writes what a subcommand has made. */
export async function writeOutput(
  path: string,
  content: Content,
  { writable, inputs = () => filesRead }: OutputOptions,
  job: Job,
): Promise<void> {
  const { writePath } = await import('../../engine/storage/write-path.js');
  const options = { writable, inputs, skipSync: true, warn: printWarning };
  return writePath(path, content, options, job);
}
