import { posix } from 'node:path';
import type { Job } from '../../base/job.js';
import { min, rangeAt, type Range } from '../../base/range.js';
import { formatSize } from '../../base/text/format.js';
import { finestParts } from '../../document/pieces/piece.js';
import { ZEROS } from '../../document/pieces/repeat.js';
import type { Rope } from '../../document/rope.js';
import { stepBuffer, stepsOf } from '../save/steps.js';
import { isAlive, thisOwner } from '../state-folder/owner.js';
import { CheckedWriter, checkSize } from './checked-writer.js';
import type { RemoteFile } from './remote-file.js';
import { ignoreRefusal, SftpRefusal } from './sftp-channel.js';
import type { SftpClient, SftpFile } from './sftp-client.js';
import { remoteVersionOf, type Attributes } from './sftp-packet.js';

/** A shorter stretch is uploaded with the bytes around it, rather than copied on the server or left as a hole. */
const SHORTEST_SKIPPED = 16n * 1024n;
/** One copy on the server cannot be cancelled, and shows no progress. */
const LONGEST_COPY = 32n << 20n;

/** Sends what the server does not have. It copies long stretches of `base` itself, and zeros are left as holes. */
async function uploadContent(
  writer: CheckedWriter,
  content: Rope,
  base: RemoteFile | undefined,
  job: Job,
): Promise<void> {
  const [{ file }, buffer] = [writer, stepBuffer()];
  const upload = async (range: Range): Promise<void> => {
    for (const { offset, length } of stepsOf([range])) {
      await job.checkpoint(offset, content.size);
      const bytes = buffer.subarray(0, length);
      await content.read(offset, bytes);
      await writer.write(offset, bytes);
    }
  };
  const copyable = file.client.can('copy') ? base?.generation : undefined;
  let [at, sent] = [0n, 0n];
  for (const { origin, start, length } of finestParts(content.pieces())) {
    if (length >= SHORTEST_SKIPPED && (origin === copyable || origin === ZEROS)) {
      await upload({ start: sent, end: at });
      for (let done = 0n; origin === copyable && done < length; done += LONGEST_COPY) {
        await job.checkpoint(at + done, content.size);
        const count = min(length - done, LONGEST_COPY);
        await file.copyFrom(await base!.reader(), start + done, count, at + done);
        // OpenSSH answers "ok" when the last chunk of a copy fails, and a later write would leave a hole there.
        await checkSize(file, at + done + count);
      }
      // A hole ends with a byte that is written, so that the file gets its size from its data alone.
      sent = at + length - (origin === ZEROS && at + length === content.size ? 1n : 0n);
    }
    at += length;
  }
  await upload(rangeAt(sent, at - sent));
  await writer.drain();
}

/** The new file cannot be given the owner or the mode of the old one. */
export class CannotKeepAttributes extends Error {}

/** A server may refuse, or answer "ok" and do nothing. */
async function setOwnerAndMode(
  file: SftpFile,
  { owner, mode }: RemoteRenameOptions['attributes'],
): Promise<void> {
  const hasThem = (now: Attributes): boolean =>
    (!owner || String(now.owner) === String(owner)) && (mode === undefined || now.mode === mode);
  if (hasThem(await file.stat())) return;
  await file.set({ owner, mode: mode && mode & 0o7777 }).catch(ignoreRefusal);
  if (!hasThem(await file.stat())) throw new CannotKeepAttributes();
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
  private readonly oldLink: string;
  /** The replacement's version, from when the rename is sent until it is answered. */
  private unconfirmedVersion: string | undefined;

  constructor(private readonly path: string) {
    this.folder = posix.dirname(path);
    this.prefix = `.${[...posix.basename(path)].slice(0, 48).join('')}.hexink-`;
    this.replacement = posix.join(this.folder, `${this.prefix}${thisOwner()}.part`);
    this.oldLink = posix.join(this.folder, `${this.prefix}${thisOwner()}.old`);
  }

  /** False if the file may have a second name, or be a symbolic link. It also clears away what killed runs on this machine left. */
  async canReplace(client: SftpClient): Promise<boolean> {
    if (!client.can('replace')) return false;
    const boot = thisOwner().split('-')[2];
    let links: number | undefined;
    for await (const entry of client.list(this.folder)) {
      if (entry.name === posix.basename(this.path)) ({ links } = entry);
      const [, owner = '', itsBoot] =
        /^(\d+-\d+-(\w+))\.(?:part|old)$/.exec(entry.name.slice(this.prefix.length)) ?? [];
      if (entry.name.startsWith(this.prefix) && boot && itsBoot === boot && !isAlive(owner)) {
        await client.remove(posix.join(this.folder, entry.name)).catch(ignoreRefusal);
      }
    }
    return links === 1;
  }

  async run(client: SftpClient, content: Rope, options: RemoteRenameOptions, job: Job): Promise<void> {
    const { base } = options;
    const free = await client.freeSpace(this.folder).catch(ignoreRefusal);
    if (free !== undefined && free < content.size) {
      const sizes = `${formatSize(content.size)} needed, ${formatSize(free)} free`;
      throw new Error(`no space left on the server for a new copy (${sizes})`);
    }
    const version = await this.writeReplacement(client, content, options, job);
    await job.checkpoint();
    await options.beforeRenaming?.();
    if (!client.can('replace'))
      return this.confirm(client, client.rename(this.replacement, this.path), version);
    if (base && client.can('link'))
      await client.extended('link', this.path, this.oldLink).catch(ignoreRefusal);
    this.unconfirmedVersion = version;
    await this.confirm(client, client.extended('replace', this.replacement, this.path), version);
    this.unconfirmedVersion = undefined;
  }

  /** Takes back a rename that was never answered, and removes the temporary names. False if the old file is gone for good. */
  async tidyUp(client: SftpClient): Promise<boolean> {
    const isReplaced = this.unconfirmedVersion !== undefined && !(await client.stat(this.replacement));
    const canRestore =
      isReplaced &&
      (await client.stat(this.oldLink)) &&
      remoteVersionOf(await client.stat(this.path)) === this.unconfirmedVersion;
    if (canRestore) await client.extended('replace', this.oldLink, this.path);
    if (canRestore || !isReplaced) this.unconfirmedVersion = undefined;
    for (const path of [this.replacement, this.oldLink]) await client.remove(path).catch(ignoreRefusal);
    return this.unconfirmedVersion === undefined;
  }

  /** Returns the new file's version. */
  private async writeReplacement(
    client: SftpClient,
    content: Rope,
    { base, attributes }: RemoteRenameOptions,
    job: Job,
  ): Promise<string> {
    const file = await client.create(this.replacement, attributes.owner ? 0o600 : (attributes.mode ?? 0o666));
    const writer = new CheckedWriter(file, true);
    let reader: SftpFile | undefined;
    try {
      if (attributes.owner) await setOwnerAndMode(file, { owner: attributes.owner });
      await uploadContent(writer, content, base, job);
      // Only now, because a write clears the set-user-ID bit.
      if (attributes.owner) await setOwnerAndMode(file, { mode: attributes.mode });
      await writer.finish();
      reader = await client.open(this.replacement, 'read');
      await writer.verify(reader, content.size);
      return remoteVersionOf(await reader.stat());
    } finally {
      await Promise.all([writer.release(), reader?.release()]);
    }
  }

  /** Goes by the names that are there afterwards: on NFS, a rename that happened can be reported as failed. */
  private async confirm(client: SftpClient, renaming: Promise<void>, version: string): Promise<void> {
    try {
      await renaming;
    } catch (error) {
      if (!(error instanceof SftpRefusal) || (await client.stat(this.replacement))) throw error;
      if (remoteVersionOf(await client.stat(this.path)) !== version) throw error;
    }
    const left = await client.stat(this.replacement).catch(() => undefined);
    if (remoteVersionOf(left) === version) throw new Error('the server did not rename the new copy');
  }
}
