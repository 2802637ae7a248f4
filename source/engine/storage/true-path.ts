import { dirname } from 'node:path';
import { followLink } from '../base/io/files.js';
import { lstatSync, realpathSync, statSync } from './system-calls.js';

/** These links read as paths of this machine, but may lead into a container, where the same path is another file. */
export const leadsThroughProcess = (path: string): boolean => /^\/proc\/\d+\/(root|cwd)(\/|$)/.test(path);

/** The real path of what exists. One that leads through a process keeps that part. */
export function truePathOf(path: string): string {
  if (!leadsThroughProcess(path)) return realpathSync(path);
  // It throws for what is missing, and for a loop of links.
  const isFolder = statSync(path).isDirectory();
  return !isFolder && lstatSync(path).isSymbolicLink() ? truePathOf(followLink(path, dirname(path))) : path;
}
