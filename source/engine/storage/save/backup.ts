import { describeError, Cancelled, HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { Rope } from '../../document/rope.js';
import { inodeOf, isSparse } from '../file-status.js';
import type { OpenFile } from '../sources/open-file.js';
import * as fs from '../system-calls.js';
import { saveByRename } from './by-rename.js';

/** Copies a file to its name with `~` added, which nobody may read who cannot read the file. */
export async function writeBackup(file: OpenFile, path: string, job: Job): Promise<void> {
  const backup = `${path}~`;
  const { status } = file;
  let descriptor: number;
  try {
    const options = { mode: 0o600, sparse: isSparse(status) };
    // The lock carries the original's inode, so the next run on that file cleans up after a killed backup.
    const target = { name: backup, identity: backup, inode: inodeOf(status) };
    descriptor = await saveByRename(target, backup, Rope.over(file.generation), options, job);
  } catch (error) {
    if (error instanceof Cancelled) throw error;
    const cause = describeError(error).replace(`cannot save ${backup}: `, '');
    throw new HexinkError(`cannot write the backup ${backup}, so nothing was saved: ${cause}`);
  }
  try {
    fs.fchownSync(descriptor, Number(status.uid), Number(status.gid));
    fs.fchmodSync(descriptor, Number(status.mode) & 0o777);
  } catch {
    // It cannot have the same owner and group, so it stays private.
  } finally {
    fs.closeSync(descriptor);
  }
}
