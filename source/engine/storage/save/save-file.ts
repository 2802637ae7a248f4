// Chooses how a regular file is saved: in place with a journal, or by writing a new copy and renaming it.
import { dirname } from 'node:path';
import { errorCode, HexinkError, describeError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { totalLength, intersect } from '../../base/range.js';
import { formatSize } from '../../base/text/format.js';
import type { Rope } from '../../document/rope.js';
import { asRope, type Content } from '../content.js';
import { freeSpace, inodeOf, isDiskFull } from '../file-status.js';
import { OpenFile } from '../sources/open-file.js';
import type { SaveOptions } from '../stores/store.js';
import { accessSync, constants } from '../system-calls.js';
import { preserveCapabilities } from './attributes.js';
import { CannotRename, NoRoom, saveByRename } from './by-rename.js';
import { Changes } from './changed-ranges.js';
import { FileSaveTarget } from './file-save-target.js';
import { NoJournal, saveInPlace } from './in-place.js';

/** From this size on, a change to no more than a sixteenth is not worth a copy of the whole. */
const LARGE = 64n << 20n;
/** However few bytes change, the disk is written a page at a time. */
const PAGE = 4096n;

export interface FileSave<Bytes extends Content = Rope> {
  readonly name: string;
  readonly path: string;
  readonly content: Bytes;
  readonly options: SaveOptions;
  /** Throws if another program has changed the file. */
  readonly checkNoOutsideChange: () => void;
  /**
   * Calls `open`, which opens the file for writing. An overlay file system then changes its inode, which must
   * not count as an outside change.
   */
  readonly openChecked: (open: () => void) => void;
  readonly job: Job;
}

/** Overwrites go in place, unless they are so many and so scattered that most of the file would be written. */
function suitsRename(
  oldSize: bigint,
  newSize: bigint,
  { ranges, total, moved, areMerged }: Changes,
): boolean {
  const written = total + BigInt(ranges.length) * PAGE;
  if (oldSize === newSize) return moved * 2n > newSize || (areMerged && written * 4n > newSize);
  return oldSize < LARGE || total * 16n > oldSize;
}

/** False for a program that is running, which can only be replaced. */
function opensForWriting(target: FileSaveTarget, { openChecked }: FileSave): boolean {
  try {
    openChecked(() => target.openForWriting());
    return true;
  } catch (error) {
    if (errorCode(error) === 'ETXTBSY') return false;
    throw error;
  }
}

/** With no journal, a disk that fills half-way would ruin the file. */
function checkRoomToGrow({ name, path, content }: FileSave, file: OpenFile, { ranges }: Changes): void {
  const added = { start: file.status.size, end: content.size };
  const needed = totalLength(ranges.flatMap((range) => intersect(range, added) ?? []));
  const free = freeSpace(dirname(path)) ?? needed;
  const slack = -file.status.size & (file.status.blksize - 1n);
  if (needed > free + slack)
    throw new HexinkError(`cannot save ${name}: no space left on device for ${formatSize(needed)} more`);
}

export async function writeNewFile(save: FileSave<Content>, replaced?: OpenFile): Promise<OpenFile> {
  const { name, path, content, options, job } = save;
  const replaces = replaced && { path, descriptor: replaced.descriptor.number, status: replaced.status };
  const target = { name, identity: path, inode: replaces && inodeOf(replaces.status) };
  const rename = {
    ...options,
    replaces,
    skipSync: options.skipSync && !replaces,
    beforeRenaming: save.checkNoOutsideChange,
  };
  return OpenFile.take(await saveByRename(target, path, content, rename, job), path);
}

async function writeInPlace(
  file: OpenFile,
  target: FileSaveTarget,
  changes: Changes,
  save: FileSave,
): Promise<void> {
  const { name, path, content, options, job } = save;
  const { ranges } = await changes.find(job);
  if (options.noJournal) checkRoomToGrow(save, file, changes);
  const warn = (problem: string): void => options.warn?.(`${name} ${problem}`);
  const restoreCapabilities = await preserveCapabilities({ path, descriptor: file.descriptor.number }, warn);
  let hasBegun = false;
  const beforeWriting = (): void => {
    save.checkNoOutsideChange();
    file.beginWriting();
    hasBegun = true;
  };
  try {
    await saveInPlace(target, file.generation, content, { ...options, ranges, beforeWriting }, job);
  } finally {
    await restoreCapabilities?.(hasBegun).catch((error: unknown) =>
      warn(`may have lost its capabilities: ${describeError(error)}`),
    );
    file.endWriting();
  }
  if (target.hasLostMode) warn('has lost its set-user-ID or set-group-ID bit, which only its owner can set');
}

async function replaceRunningProgram(file: OpenFile, save: FileSave): Promise<OpenFile> {
  try {
    return await writeNewFile(save, file);
  } catch (error) {
    if (!(error instanceof CannotRename)) throw error;
    throw new HexinkError(`cannot save ${save.name}: it is running, and cannot be replaced: ${error.reason}`);
  }
}

/** A save in place of much of a file takes more time and room than the rename that was refused. */
function warnOfLargeJournal(
  { name, options }: FileSave<Content>,
  changed: bigint,
  { reason }: CannotRename,
): void {
  if (changed >= LARGE && !options.noJournal)
    options.warn?.(
      `saving ${name} in place, through a journal of up to ${formatSize(2n * changed)}: ${reason}`,
    );
}

async function saveRopeOver(file: OpenFile, save: FileSave, mayRename: boolean): Promise<OpenFile> {
  const { name, content, options, job } = save;
  const { size } = file.generation;
  const changes = new Changes(file.generation, content);
  const prefersRename = (): boolean =>
    options.replacesAll === true || suitsRename(size, content.size, changes);
  await changes.find(job, () => changes.total > 0n && prefersRename());
  if (changes.total === 0n && content.size === size) return file;

  const target = new FileSaveTarget(name, save.path, file);
  try {
    if (!opensForWriting(target, save)) {
      if (mayRename) return await replaceRunningProgram(file, save);
      throw new HexinkError(
        `cannot save ${name}: it is running, and replacing it would break its hard links`,
      );
    }
    if (mayRename && prefersRename()) {
      try {
        return await writeNewFile(save, file);
      } catch (error) {
        const lacksRoom = error instanceof NoRoom || isDiskFull(error);
        if (!(error instanceof CannotRename || (lacksRoom && options.noJournal))) throw error;
        if (error instanceof CannotRename) warnOfLargeJournal(save, (await changes.find(job)).total, error);
        mayRename = false;
      }
    }
    await writeInPlace(file, target, changes, save);
    return file;
  } catch (error) {
    // A rename is as safe as a journal, and needs no state folder.
    if (!(error instanceof NoJournal && error.hasNoPlace && mayRename)) throw error;
    return await writeNewFile(save, file).catch((other: unknown) => {
      throw other instanceof CannotRename ? error : other;
    });
  } finally {
    target.close();
  }
}

/** Makes an existing file hold the content. Returns the same `file`, or the one that took its name. */
export async function saveOver(file: OpenFile, save: FileSave<Content>): Promise<OpenFile> {
  let { content } = save;
  accessSync(save.path, constants.W_OK);
  const mayRename = file.status.nlink === 1n;
  if (typeof content !== 'function') return saveRopeOver(file, { ...save, content }, mayRename);
  try {
    if (mayRename) return await writeNewFile(save, file);
  } catch (error) {
    if (!(error instanceof CannotRename)) throw error;
    content = await asRope(error.produced ?? content);
    warnOfLargeJournal(save, content.size, error);
  }
  return saveRopeOver(file, { ...save, content: await asRope(content) }, false);
}
