import { errorCode, HexinkError, wrapError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Content } from './content.js';
import { lstatSync, mkdirSync } from './system-calls.js';
import { writePath, type WriteOptions } from './write-path.js';

/** A local folder that the user named, for files that hexink names. Nothing outside it is changed. */
export class OutputFolder {
  /** Makes it if it is not there. */
  constructor(
    private readonly path: string,
    private readonly options: WriteOptions,
  ) {
    if (/^(-?$|[a-z]+:\/\/)/i.test(path)) throw new HexinkError(`"${path}" is not a folder on this machine`);
    try {
      mkdirSync(path, { recursive: true });
    } catch (error) {
      if (errorCode(error) === 'EEXIST') throw new HexinkError(`${path} is not a folder`);
      throw wrapError(`cannot make the folder ${path}`, error);
    }
  }

  /** `name` has no slash. A plain file of that name is replaced, but not a link, which may lead anywhere. */
  async write(name: string, content: Content, job: Job): Promise<void> {
    const path = `${this.path.replace(/\/+$/, '')}/${name}`;
    const status = lstatSync(path, { throwIfNoEntry: false });
    if (status?.isSymbolicLink() || (status?.isFile() && status.nlink > 1))
      throw new HexinkError(`cannot write ${path}: it is a link`);
    if (status && !status.isFile()) throw new HexinkError(`cannot write ${path}: it is not a regular file`);
    await writePath(path, content, this.options, job);
  }
}
