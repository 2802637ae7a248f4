import { basename, dirname, join } from 'node:path';
import { describeError, errorCode, wrapError, HexinkError } from '../../base/errors.js';
import { followLink } from '../../base/io/files.js';
import type { Job } from '../../base/job.js';
import { Literal } from '../../document/pieces/literal.js';
import type { Origin } from '../../document/pieces/piece.js';
import type { Content, Producer } from '../content.js';
import { inodeOf, isSparse, statusOf, uniqueIdOf, versionOf, wasWritten } from '../file-status.js';
import { truePathOf } from '../true-path.js';
import { checkIsNoInput } from '../same-file.js';
import { FileSaveTarget } from '../save/file-save-target.js';
import { repairInterruptedSave, type RepairOptions } from '../save/repair.js';
import { OpenFile } from '../sources/open-file.js';
import { outsideChangeError, type OutsideChange } from '../sources/outside-change.js';
import * as fs from '../system-calls.js';
import type { OpenOptions, SaveOptions, Store } from './store.js';
import { withinWindow } from './within-window.js';

/** The real path that a file has, or would have once written, perhaps through a link that leads nowhere yet. */
function realPathOf(path: string): string {
  try {
    return truePathOf(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || path.endsWith('/') || dirname(path) === path) throw error;
    const folder = realPathOf(dirname(path));
    const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? realPathOf(followLink(path, folder)) : join(folder, basename(path));
  }
}

function openRegularFile(name: string, path: string): OpenFile {
  // Without O_NONBLOCK, a pipe that has taken the file's name would hang the editor.
  const descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  const status = fs.fstatSync(descriptor);
  if (status.isFile()) return OpenFile.take(descriptor, path);
  fs.closeSync(descriptor);
  throw new HexinkError(
    `cannot open ${name}: it is ${status.isDirectory() ? 'a folder' : 'not a regular file'}`,
  );
}

function outsideChangeBetween(
  before: fs.BigIntStats | undefined,
  now?: fs.BigIntStats,
): OutsideChange | undefined {
  if (!before || !now) return before ? 'deleted' : now && 'created';
  if (inodeOf(before) !== inodeOf(now)) return 'replaced';
  if (!wasWritten(before, now)) return undefined;
  return now.size < before.size ? 'truncated' : 'changed';
}

/** A regular file on this machine, which may not exist yet. */
class FileStore implements Store {
  source: Origin = new Literal(new Uint8Array());
  private file: OpenFile | undefined;
  /** The file as it was when `source` was its content. */
  private knownStatus: fs.BigIntStats | undefined;
  private isSaving = false;
  private hasBackup = false;

  constructor(
    readonly name: string,
    readonly identity: string,
    private readonly options: OpenOptions,
  ) {}

  get isNew(): boolean {
    return !this.file;
  }

  get status(): string | undefined {
    return this.file ? undefined : 'new file';
  }

  get uniqueId(): string | undefined {
    return this.knownStatus && uniqueIdOf(this.knownStatus);
  }

  get isLinked(): boolean {
    return this.file !== undefined && this.file.status.nlink > 0n;
  }

  get version(): string {
    return this.knownStatus ? versionOf(this.knownStatus) : 'absent';
  }

  get newFileOptions(): Store['newFileOptions'] {
    return (
      this.knownStatus && {
        mode: (Number(this.knownStatus.mode) & 0o777) | 0o600,
        sparse: isSparse(this.knownStatus),
      }
    );
  }

  get writeProtection(): string | undefined {
    try {
      if (this.file) fs.accessSync(this.identity, fs.constants.W_OK);
      return undefined;
    } catch (error) {
      return ['ENOENT', 'ETXTBSY'].includes(errorCode(error)!) ? undefined : describeError(error);
    }
  }

  async reload(job?: Job, mayBeAbsent: boolean = this.isNew): Promise<void> {
    try {
      const options = { ...this.options, job };
      if (mayBeAbsent && !statusOf(this.identity)) await repairInterruptedSave(this, options);
      else this.useFile(await this.open(options));
    } catch (error) {
      throw wrapError(`cannot open ${this.name}`, error);
    }
  }

  outsideChange(): OutsideChange | undefined {
    if (this.isSaving) return undefined;
    const now = statusOf(this.identity);
    const change = outsideChangeBetween(this.knownStatus, now);
    if (!change) this.knownStatus = now;
    this.file?.refresh();
    return change;
  }

  saveProduced(produce: Producer, options: SaveOptions, job: Job): Promise<void> {
    return this.save(produce, options, job);
  }

  async save(content: Content, options: SaveOptions, job: Job): Promise<void> {
    let present: OpenFile | undefined;
    try {
      const change = this.outsideChange();
      if (change && !options.force) throw outsideChangeError(this.name, change);
      this.isSaving = true;
      present = statusOf(this.identity) && (await this.open({ warn: options.warn, job }));
      if (!change) this.knownStatus = present?.status;
      try {
        const whole =
          typeof content === 'function'
            ? content
            : withinWindow(this.name, content, present?.generation, options.window);
        const saved = await this.write(present, whole, options, job);
        if (saved === present) present = undefined;
        this.useFile(saved);
      } finally {
        // A failed save that was rolled back must not count as an outside change.
        if (present && present === this.file && !change) this.knownStatus = present.status;
      }
    } catch (error) {
      throw wrapError(`cannot save ${this.name}`, error);
    } finally {
      this.isSaving = false;
      present?.descriptor.release();
    }
  }

  close(): void {
    this.file?.descriptor.release();
    this.file = undefined;
  }

  private async open(options: RepairOptions): Promise<OpenFile> {
    const file = openRegularFile(this.name, this.identity);
    const target = new FileSaveTarget(this.name, this.identity, file);
    try {
      if (await repairInterruptedSave(target, options)) file.refresh();
      return file;
    } catch (error) {
      file.descriptor.release();
      throw error;
    } finally {
      target.close();
    }
  }

  private useFile(file: OpenFile): void {
    this.close();
    [this.file, this.knownStatus, this.source] = [file, file.status, file.generation];
  }

  private async write(
    present: OpenFile | undefined,
    content: Content,
    options: SaveOptions,
    job: Job,
  ): Promise<OpenFile> {
    const { name, identity: path } = this;
    let before = present?.status;
    const checkNoOutsideChange = (): void => {
      const change = outsideChangeBetween(before, statusOf(path));
      if (change) throw outsideChangeError(name, change);
    };
    const openChecked = (open: () => void): void => {
      checkNoOutsideChange();
      try {
        open();
      } finally {
        before = present!.followCopyUp();
      }
    };
    const save = { name, path, content, options, checkNoOutsideChange, openChecked, job };
    const { saveOver, writeNewFile } = await import('../save/save-file.js');
    if (present && options.backup && !this.hasBackup) {
      if (options.inputs) checkIsNoInput(`${path}~`, `the backup ${name}~`, options.inputs);
      await (await import('../save/backup.js')).writeBackup(present, path, job);
      this.hasBackup = true;
    }
    if (present) return saveOver(present, save);
    // A deleted file is written again with its old permissions.
    return writeNewFile({ ...save, options: { ...this.newFileOptions, ...options } });
  }
}

export async function openFileStore(path: string, options: OpenOptions): Promise<Store> {
  try {
    const store = new FileStore(path, realPathOf(path), options);
    await store.reload(options.job, options.create ?? false);
    return store;
  } catch (error) {
    throw wrapError(`cannot open ${path}`, error);
  }
}
