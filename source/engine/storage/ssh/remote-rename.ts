import { posix } from 'node:path';
import type { Job } from '../../base/job.js';
import { allInOrder, forEachConcurrently } from '../../base/maybe-promise.js';
import type { Rope } from '../../document/rope.js';
import { isAlive, thisOwner } from '../state-folder/owner.js';
import { CheckedWriter } from './checked-writer.js';
import {
  ignoreRefusal,
  Refusal,
  remoteVersionOf,
  typeOf,
  FileType,
  type Attributes,
  type FolderEntry,
  type RemoteClient,
  type RemoteHandle,
} from './remote-client.js';
import type { RemoteFile } from './remote-file.js';
import { checkRoom, uploadContent } from './upload.js';

const isSameVersion = (one: Attributes | undefined, other: Attributes): boolean =>
  remoteVersionOf(one) === remoteVersionOf(other) && one?.inode === other.inode;

/** The new file cannot be given the owner or the mode of the old one. */
export class CannotKeepAttributes extends Error {}

/** A server may refuse, or answer "ok" and do nothing. */
async function setOwnerAndMode(
  file: RemoteHandle,
  { owner, mode }: RemoteRenameOptions['attributes'],
): Promise<void> {
  const [, now] = await Promise.all([
    file.set({ owner, mode: mode && mode & 0o7777 }).catch(ignoreRefusal),
    file.stat(),
  ]);
  if ((owner && String(now.owner) !== String(owner)) || (mode !== undefined && now.mode !== mode))
    throw new CannotKeepAttributes();
}

export interface RemoteRenameOptions {
  /** The old file, whose bytes the server can copy without an upload. */
  readonly base?: RemoteFile;
  /** The owner and the mode that the new file must have. Without an owner, the server's umask applies. */
  readonly attributes: Pick<Attributes, 'owner' | 'mode'>;
  /** Runs just before the rename, and may throw to stop it. */
  readonly beforeRenaming?: () => Promise<void>;
}

/**
 * A save by rename on a server. The connection may be lost at any step, even between a request and its reply, so
 * this object outlives a failure: `tidyUp` follows `run` in any case, if need be on the next connection.
 */
export class RemoteRename {
  private readonly folder: string;
  private readonly prefix: string;
  private readonly replacement: string;
  /** A second name for the old file, until the rename is known to have happened. */
  readonly oldLink: string;
  /** The replacement's attributes, from when the rename is sent until it is answered. */
  private unconfirmed: Attributes | undefined;

  constructor(private readonly path: string) {
    this.folder = posix.dirname(path);
    this.prefix = `.${[...posix.basename(path)].slice(0, 48).join('')}.hexink-`;
    this.replacement = posix.join(this.folder, `${this.prefix}${thisOwner()}.part`);
    this.oldLink = posix.join(this.folder, `${this.prefix}${thisOwner()}.old`);
  }

  /** False if the file may have a second name or an access list, or be a symbolic link. */
  async canReplace(client: RemoteClient): Promise<boolean> {
    if (!client.can('replace')) return false;
    const [own, listed] = await Promise.all([
      client.stat(this.path, { followsLink: false }),
      this.clearLeftovers(client),
    ]);
    return (
      own !== undefined &&
      typeOf(own) === FileType.regular &&
      (own.links ?? listed?.links) === 1 &&
      !own.hasAccessList
    );
  }

  /** Removes what killed runs on this machine left beside the file. It gives the file's own entry, if that was listed. */
  async clearLeftovers(client: RemoteClient): Promise<FolderEntry | undefined> {
    const boot = thisOwner().split('-')[2];
    let own: FolderEntry | undefined;
    for await (const entry of client.list(this.folder, this.prefix)) {
      if (entry.name === posix.basename(this.path)) own = entry;
      const [, owner = '', itsBoot] =
        /^(\d+-\d+-(\w+))\.(?:part|old)$/.exec(entry.name.slice(this.prefix.length)) ?? [];
      if (entry.name.startsWith(this.prefix) && boot && itsBoot === boot && !isAlive(owner)) {
        await client.remove(posix.join(this.folder, entry.name)).catch(ignoreRefusal);
      }
    }
    return own;
  }

  async run(client: RemoteClient, content: Rope, options: RemoteRenameOptions, job: Job): Promise<void> {
    const made = await this.writeReplacement(client, content, options, job);
    await job.checkpoint();
    await options.beforeRenaming?.();
    if (!client.can('replace')) return this.rename(client, made);
    if (options.base && client.can('link')) await client.link(this.path, this.oldLink).catch(ignoreRefusal);
    this.unconfirmed = made;
    await this.rename(client, made);
    this.unconfirmed = undefined;
  }

  /** Takes back a rename that was never answered, and removes the temporary names. False if the old file is gone for good. */
  async tidyUp(client: RemoteClient): Promise<boolean> {
    const { unconfirmed } = this;
    const [replacement, named, old] = await Promise.all(
      (unconfirmed ? [this.replacement, this.path, this.oldLink] : []).map((path) => client.stat(path)),
    );
    // A shell removes the replacement when its link is cut, but then tells by the inode what happened.
    const isReplaced = unconfirmed && !replacement && named?.inode === unconfirmed.inode;
    const canRestore = isReplaced && old && isSameVersion(named, unconfirmed);
    if (canRestore) await client.rename(this.oldLink, this.path);
    if (canRestore || !isReplaced) this.unconfirmed = undefined;
    await forEachConcurrently([this.replacement, this.oldLink], (path) =>
      client.remove(path).catch(ignoreRefusal),
    );
    return this.unconfirmed === undefined;
  }

  private async writeReplacement(
    client: RemoteClient,
    content: Rope,
    { base, attributes }: RemoteRenameOptions,
    job: Job,
  ): Promise<Attributes> {
    const file = await client.create(this.replacement, attributes.owner ? 0o600 : (attributes.mode ?? 0o666));
    const writer = new CheckedWriter(file, true);
    let reader: RemoteHandle | undefined;
    try {
      const { owner, mode } = attributes;
      await allInOrder(
        owner && setOwnerAndMode(file, { owner }),
        checkRoom(client, this.folder, content.size),
      );
      await uploadContent(writer, content, base, job);
      // The mode only now, because a write clears the set-user-ID bit.
      await allInOrder(owner && setOwnerAndMode(file, { mode }), writer.finish());
      await job.checkpoint();
      reader = await client.open(this.replacement, 'read');
      const [, made] = await Promise.all([writer.verify(reader, content.size), reader.stat()]);
      return made;
    } finally {
      reader?.release();
      await writer.release();
    }
  }

  /** Goes by the names that are there afterwards: on NFS, a rename that happened can be reported as failed. */
  private async rename(client: RemoteClient, made: Attributes): Promise<void> {
    try {
      await client.rename(this.replacement, this.path);
    } catch (error) {
      if (!(error instanceof Refusal) || (await client.stat(this.replacement))) throw error;
      if (!isSameVersion(await client.stat(this.path), made)) throw error;
    }
    const left = await client.stat(this.replacement).catch(() => undefined);
    if (isSameVersion(left, made)) throw new Error('the server did not rename the new copy');
  }
}
