// Where there is no /proc, a process shows that it lives by holding a named pipe open for reading. The kernel lets
// go of it however the process ends, and a later process with the same id does not hold it.
import { join } from 'node:path';
import { errorCode } from '../../base/errors.js';
import { stateFolder } from '../../base/io/folders.js';
import { makeOwnFolder } from '../own-files.js';
import { removeQuietly } from '../sync-and-cleanup.js';
import * as fs from '../system-calls.js';

const { O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;

const folder = (): string => join(stateFolder(), 'running');

/** True also if there is no telling. */
export function holdsLifeline(owner: string): boolean {
  try {
    fs.closeSync(fs.openSync(join(folder(), owner), O_WRONLY | O_NONBLOCK));
    return true;
  } catch (error) {
    return !['ENXIO', 'ENOENT'].includes(errorCode(error)!);
  }
}

/** Holds one until this process ends. False if there is no `mkfifo`, or no place for a pipe. */
export function makeLifeline(owner: string): boolean {
  const path = join(folder(), owner);
  // Until it is open it looks abandoned, so it gets its name only then.
  const draft = `${path}.new`;
  try {
    makeOwnFolder(folder());
    for (const other of fs.readdirSync(folder()))
      if (!holdsLifeline(other)) removeQuietly(join(folder(), other));
    // An import would slow every start.
    process
      .getBuiltinModule?.('node:child_process')
      .spawnSync('mkfifo', ['-m', '600', draft], { stdio: 'ignore' });
    fs.openSync(draft, O_RDONLY | O_NONBLOCK);
    fs.renameSync(draft, path);
    process.on('exit', () => removeQuietly(path));
    return true;
  } catch {
    return false;
  }
}
