// Chooses how a remote file is saved.
import { describeError, HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { totalLength } from '../../base/range.js';
import { Rope } from '../../document/rope.js';
import { findChanges, type Changes } from '../save/changed-ranges.js';
import { saveInPlace, type InPlaceOptions } from '../save/in-place.js';
import type { SaveOptions } from '../stores/store.js';
import { preserveOldGeneration, type HandOver } from './preserve-old-generation.js';
import {
  ignoreRefusal,
  Refusal,
  UNEXPLAINED_FAILURE,
  type RemoteClient,
  type RemoteHandle,
} from './remote-client.js';
import type { RemoteFile } from './remote-file.js';
import { CannotKeepAttributes, RemoteRename, type RemoteRenameOptions } from './remote-rename.js';
import { NoRoom } from './upload.js';

/** Up to this, a save is in place whatever has moved, which keeps the attributes that SFTP cannot copy. */
const SMALL_CHANGE = 1n << 20n;

export interface RemoteSave {
  readonly client: RemoteClient;
  readonly content: Rope;
  readonly options: SaveOptions;
  readonly job: Job;
  readonly before: InPlaceOptions['before'];
  /** Throws if another program has changed the file. With `written`, the first write in place follows. */
  readonly checkNoOutsideChange: (written?: RemoteHandle) => Promise<void>;
  /** Takes over a rename that could be neither finished nor taken back. */
  readonly leaveUnfinished: (rename: RemoteRename) => void;
}

function suitsRename(oldSize: bigint, newSize: bigint, { ranges, moved }: Changes): boolean {
  const changed = totalLength(ranges);
  if (changed <= SMALL_CHANGE) return false;
  if (moved === 0n && newSize >= oldSize) return false;
  return oldSize === newSize ? moved * 2n > newSize : changed * 16n > oldSize;
}

async function byRename(rename: RemoteRename, save: RemoteSave, options: RemoteRenameOptions): Promise<void> {
  const { client, content, job, leaveUnfinished } = save;
  const tidyUp = (): Promise<boolean> =>
    rename.tidyUp(client).then(
      () => true,
      () => (leaveUnfinished(rename), false),
    );
  try {
    await rename.run(client, content, options, job);
  } catch (error) {
    await tidyUp();
    throw error;
  }
  if (!(await tidyUp()) && options.base)
    save.options.warn?.(
      `the connection was lost after the save; ${rename.oldLink} may be left on the server`,
    );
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
  const options = { base: file, attributes: { mode: 0o600 }, beforeRenaming };
  await byRename(new RemoteRename(path), copy, options).catch((error: unknown) => {
    throw error instanceof HexinkError
      ? error
      : new Error(`no backup could be made: ${describeError(error)}`);
  });
}

/** Saves by rename. Undefined if that would lose the file's owner, mode or links. */
async function replace(file: RemoteFile, save: RemoteSave): Promise<HandOver | undefined> {
  const rename = new RemoteRename(file.place.path);
  const [attributes, canReplace] = await Promise.all([
    file.attributes(),
    rename.canReplace(save.client).catch(ignoreRefusal),
  ]);
  if (!attributes.owner || !attributes.mode || !canReplace) return undefined;
  let handOver: HandOver | undefined;
  const beforeRenaming = async (): Promise<void> => {
    handOver = await preserveOldGeneration(file.generation, save.content);
    await save.checkNoOutsideChange();
  };
  try {
    await byRename(rename, save, { base: file, attributes, beforeRenaming });
    return handOver;
  } catch (error) {
    if (error instanceof NoRoom)
      throw new Error(`${error.message}; save --no-journal writes in place, giving up crash safety and undo`);
    if (error instanceof CannotKeepAttributes) return undefined;
    if (error instanceof Refusal && error.kind === 'denied') return undefined;
    throw error;
  }
}

/** Gives the reason if it may be a program that is running, which can only be replaced. */
async function openForWriting(file: RemoteFile): Promise<string | undefined> {
  try {
    return void (await file.beginWriting());
  } catch (error) {
    if (!(error instanceof Refusal && error.kind === 'failure')) throw error;
    const guess = 'the server will not open it for writing; it may be running, or on a read-only disk';
    return error.message === UNEXPLAINED_FAILURE ? guess : error.message;
  }
}

/** Makes an existing file hold the content. It gives something only if a new file has taken its name. */
export async function saveOverRemoteFile(file: RemoteFile, save: RemoteSave): Promise<HandOver | undefined> {
  const { content, options, before, job } = save;
  const current = file.generation;
  const changes = await findChanges(current, content, job);
  const { ranges } = changes;
  if (ranges.length === 0 && content.size === current.size)
    return (await job.wait(file.seemsToHaveItsName())) ? undefined : file.refuseAsReplaced();
  try {
    const hindrance = await openForWriting(file);
    const isLargeAndNew = options.replacesAll && totalLength(ranges) > SMALL_CHANGE;
    const prefersRename =
      !options.noJournal && (isLargeAndNew || suitsRename(current.size, content.size, changes));
    const handOver = prefersRename || hindrance ? await replace(file, save) : undefined;
    if (handOver) return handOver;
    if (hindrance) throw new Error(hindrance);
    const beforeWriting = (): Promise<void> => file.checkWritesReachIt(save.checkNoOutsideChange);
    await saveInPlace(file, current, content, { ...options, ranges, before, beforeWriting }, job);
    return undefined;
  } finally {
    await file.abandonWrites();
  }
}
