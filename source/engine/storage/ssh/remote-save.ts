// Chooses how a remote file is saved.
import type { Job } from '../../base/job.js';
import { totalLength } from '../../base/range.js';
import { Rope } from '../../document/rope.js';
import { findChanges, type Changes } from '../save/changed-ranges.js';
import { saveInPlace } from '../save/in-place.js';
import type { SaveOptions } from '../stores/store.js';
import type { RemoteFile } from './remote-file.js';
import { CannotKeepAttributes, RemoteRename, type RemoteRenameOptions } from './remote-rename.js';
import { ignoreRefusal, SftpRefusal } from './sftp-channel.js';
import type { SftpClient } from './sftp-client.js';
import { Status } from './sftp-packet.js';

/** Up to this, a save is in place whatever has moved, which keeps the attributes that SFTP cannot copy. */
const SMALL_CHANGE = 1n << 20n;

export interface RemoteSave {
  readonly client: SftpClient;
  readonly content: Rope;
  readonly options: SaveOptions;
  readonly job: Job;
  /** Throws if another program has changed the file. */
  readonly checkNoOutsideChange: () => Promise<void>;
  /** Takes over a rename that could be neither finished nor taken back. */
  readonly leaveUnfinished: (rename: RemoteRename) => void;
  /** Called before the first write in place. */
  readonly aboutToWrite: () => void;
}

function suitsRename(oldSize: bigint, newSize: bigint, { ranges, moved }: Changes): boolean {
  const changed = totalLength(ranges);
  if (changed <= SMALL_CHANGE) return false;
  if (moved === 0n && newSize >= oldSize) return false;
  return oldSize === newSize ? moved * 2n > newSize : changed * 16n > oldSize;
}

async function byRename(rename: RemoteRename, save: RemoteSave, options: RemoteRenameOptions): Promise<void> {
  const { client, content, job, leaveUnfinished } = save;
  try {
    await rename.run(client, content, options, job);
  } finally {
    await rename.tidyUp(client).catch(() => leaveUnfinished(rename));
  }
}

export async function createRemoteFile(path: string, save: RemoteSave): Promise<void> {
  // Not every server resolves links in a real path.
  if (await save.client.stat(path, { followsLink: false }))
    throw new Error('it is a link that leads nowhere');
  const options = { attributes: { mode: save.options.mode }, beforeRenaming: save.checkNoOutsideChange };
  return byRename(new RemoteRename(path), save, options);
}

/** Copies a file to its name with `~` added. Nobody may read the copy who cannot read the file. */
export async function backUpRemoteFile(file: RemoteFile, save: RemoteSave): Promise<void> {
  const path = `${file.place.path}~`;
  const beforeRenaming = save.client.can('replace')
    ? undefined
    : (): Promise<void> => save.client.remove(path);
  const copy = { ...save, content: Rope.over(file.generation) };
  await byRename(new RemoteRename(path), copy, { base: file, attributes: { mode: 0o600 }, beforeRenaming });
}

/** Saves by rename. False if that would lose the file's owner, mode or links. */
async function replace(file: RemoteFile, save: RemoteSave): Promise<boolean> {
  const rename = new RemoteRename(file.place.path);
  const attributes = await file.attributes();
  if (!attributes.owner || !attributes.mode || !(await rename.canReplace(save.client).catch(ignoreRefusal)))
    return false;
  try {
    await byRename(rename, save, { base: file, attributes, beforeRenaming: save.checkNoOutsideChange });
    return true;
  } catch (error) {
    if (error instanceof CannotKeepAttributes) return false;
    if (error instanceof SftpRefusal && error.status === Status.permissionDenied) return false;
    throw error;
  }
}

/** False for a program that is running, which can only be replaced. */
async function opensForWriting(file: RemoteFile): Promise<boolean> {
  try {
    await file.beginWriting();
    return true;
  } catch (error) {
    if (error instanceof SftpRefusal && error.status === Status.failure) return false;
    throw error;
  }
}

/** Makes an existing file hold the content. True if a new file has taken its name. */
export async function saveOverRemoteFile(file: RemoteFile, save: RemoteSave): Promise<boolean> {
  const { content, options, job } = save;
  const current = file.generation;
  const changes = await findChanges(current, content, job);
  if (changes.ranges.length === 0 && content.size === current.size) return false;
  try {
    const canWrite = await opensForWriting(file);
    const isLargeAndNew = options.replacesAll && totalLength(changes.ranges) > SMALL_CHANGE;
    const prefersRename =
      !options.noJournal && (isLargeAndNew || suitsRename(current.size, content.size, changes));
    if ((prefersRename || !canWrite) && (await replace(file, save))) return true;
    if (!canWrite)
      throw new Error('the server will not open it for writing; it may be running, or on a read-only disk');
    const beforeWriting = async (): Promise<void> => {
      await save.checkNoOutsideChange();
      save.aboutToWrite();
      await file.checkWritesReachIt();
    };
    await saveInPlace(file, current, content, { ...options, ranges: changes.ranges, beforeWriting }, job);
    return false;
  } finally {
    await file.abandonWrites();
  }
}
