import { dirname } from 'node:path';
import { lstatSync } from '../system-calls.js';

const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** True if no other user can make this real path lead to another file while a program is given it. */
export function isSafePath(path: string): boolean {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status || status.isSymbolicLink() || ![0, process.geteuid?.()].includes(status.uid)) return false;
  if (status.isDirectory() && status.mode & WRITABLE_BY_OTHERS && !(status.mode & STICKY)) return false;
  return path === dirname(path) || isSafePath(dirname(path));
}
