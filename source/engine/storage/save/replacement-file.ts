import { basename, dirname, join } from 'node:path';
import { HexinkError } from '../../base/errors.js';
import { randomToken } from '../../base/random-token.js';
import { cleanUpOnExit } from '../exit-cleanup.js';
import { inodeOf, statusOf } from '../file-status.js';
import { writeAt } from '../positional-io.js';
import { encodeFrame, readFrame } from '../state-folder/frames.js';
import { removeLogsOf } from '../state-folder/log-files.js';
import type { StateFile } from '../state-folder/state-files.js';
import { removeQuietly, syncFolder, closeQuietly } from '../sync-and-cleanup.js';
import * as fs from '../system-calls.js';
import { SaveLock, type SaveTargetId } from './save-lock.js';

/** What the next run needs to clean up after a killed save by rename. Its keys are stored on disk. */
interface RenameMark {
  readonly format: 'hexink-rename';
  readonly formatVersion: 1;
  readonly path: string;
  readonly sibling: string;
  /** Empty if it was not known beforehand. */
  readonly size: string;
  readonly replaces?: string;
}

/** The mark only serves cleaning up, so a failure to write it is ignored. Throws if another save is running. */
function writeRenameMark(target: SaveTargetId, mark: RenameMark): SaveLock | undefined {
  let lock: SaveLock | undefined;
  try {
    lock = new SaveLock(target, 'rename');
    writeAt(lock.descriptor, 0n, encodeFrame(mark));
  } catch (error) {
    if (error instanceof HexinkError) throw error;
  }
  closeQuietly(lock?.descriptor);
  return lock;
}

/** Removes what a killed save by rename left behind. */
export function cleanUpInterruptedRename(
  { name, identity }: SaveTargetId,
  { path, owner }: StateFile,
  warn?: (message: string) => void,
): void {
  const descriptor = fs.openSync(path, 'r');
  const mark = readFrame<RenameMark>(descriptor, 0n, fs.fstatSync(descriptor, { bigint: true }).size)?.fields;
  fs.closeSync(descriptor);
  // Its folder may have been renamed since.
  const places = mark ? [mark.sibling, join(dirname(identity ?? mark.path), basename(mark.sibling))] : [];
  const leftover = places.find((place) => statusOf(place));
  if (leftover) {
    if (!removeQuietly(leftover)) return;
    warn?.(`a save of ${name} was interrupted before it changed anything; removed the unfinished copy`);
  } else if (mark) {
    const status = statusOf(mark.path);
    const wasRenamed = status && inodeOf(status) !== mark.replaces && String(status.size) === mark.size;
    if (wasRenamed) removeLogsOf(mark.path, owner);
  }
  removeQuietly(path);
}

/** The new copy of a save by rename: a hidden file beside the destination, which is renamed onto it or removed. */
export class ReplacementFile {
  readonly path: string;
  /** For reading only, so that a saved program can be run while hexink has it open. */
  readonly descriptor: number;
  readonly writer: number;
  private isWriting = true;
  private readonly lock: SaveLock | undefined;
  private readonly cancelCleanup: () => void;

  constructor(
    private readonly target: SaveTargetId,
    private readonly destination: string,
    { size, mode, replaces }: { size?: bigint; mode: number; replaces?: fs.BigIntStats },
  ) {
    const stem = [...basename(destination)].slice(0, 48).join('');
    this.path = join(dirname(destination), `.${stem}.${randomToken()}.hexink-part`);
    this.lock = writeRenameMark(target, {
      format: 'hexink-rename',
      formatVersion: 1,
      path: destination,
      sibling: this.path,
      size: String(size ?? ''),
      replaces: replaces && inodeOf(replaces),
    });
    let writer: number | undefined;
    try {
      this.writer = writer = fs.openSync(this.path, 'wx', mode);
      this.descriptor = fs.openForReading(this.path, fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK);
    } catch (error) {
      if (writer === undefined) this.lock?.release();
      else this.remove();
      closeQuietly(writer);
      throw error;
    }
    this.cancelCleanup = cleanUpOnExit(() => this.remove());
  }

  /** Checks that the file is whole. A network file system may report a failed write only on closing. */
  finishWriting(size: bigint): void {
    const written = inodeOf(fs.fstatSync(this.writer, { bigint: true }));
    this.isWriting = false;
    fs.closeSync(this.writer);
    const status = fs.fstatSync(this.descriptor, { bigint: true });
    if (inodeOf(status) !== written || inodeOf(fs.lstatSync(this.path, { bigint: true })) !== written)
      throw new HexinkError(`cannot save ${this.target.name}: another program replaced the new copy`);
    if (status.size !== size)
      throw new HexinkError(
        `cannot save ${this.target.name}: the new copy has ${status.size} of ${size} bytes`,
      );
  }

  /** Puts it in place. Its descriptor stays open, and is the caller's. */
  async commit(durable: boolean, warn?: (cause: unknown) => void): Promise<void> {
    fs.renameSync(this.path, this.destination);
    this.cancelCleanup();
    // The rename has happened, so a later failure is only a warning.
    if (durable) await syncFolder(dirname(this.destination)).catch((error: unknown) => warn?.(error));
    this.lock?.releaseAfterSave();
  }

  discard(): void {
    this.cancelCleanup();
    this.remove();
    if (this.isWriting) closeQuietly(this.writer);
    closeQuietly(this.descriptor);
  }

  private remove(): void {
    if (removeQuietly(this.path)) this.lock?.release();
    else this.lock?.abandon();
  }
}
