import { posix } from 'node:path';
import type { Job } from '../../job.js';
import { finestParts } from '../../pieces/piece.js';
import { ZEROS } from '../../pieces/repeat.js';
import { min, rangeAt, type Range } from '../../range.js';
import type { Rope } from '../../rope/rope.js';
import { isAlive, thisOwner } from '../save/owner.js';
import { stepBuffer, stepsOf } from '../save/steps.js';
import { formatSize } from '../../text/format.js';
import { versionOf, type RemoteFile } from './remote-file.js';
import { ignoreRefusal } from './sftp-channel.js';
import type { SftpClient, SftpFile } from './sftp-client.js';
import type { Attributes } from './sftp-packet.js';
import { WriteBehind } from './write-behind.js';

/** A shorter stretch travels with the bytes around it. */
const SHORTEST_SKIPPED = 16n * 1024n;
/** One copy on the server cannot be cancelled, and shows no progress. */
const LONGEST_COPY = 32n << 20n;

/** Sends what the server does not have. It copies long stretches of `base` itself, and zeros are left as holes. */
async function fill(file: SftpFile, content: Rope, base: RemoteFile | undefined, job: Job): Promise<void> {
  const [queue, buffer] = [new WriteBehind(), stepBuffer()];
  const upload = async (range: Range): Promise<void> => {
    for (const { offset, length } of stepsOf([range])) {
      await job.checkpoint(offset, content.size);
      const bytes = buffer.subarray(0, length);
      await content.read(offset, bytes);
      await queue.add(file.write(offset, bytes), length);
    }
  };
  const copyable = file.client.can('copy') ? base?.generation : undefined;
  let [at, sent] = [0n, 0n];
  for (const { origin, start, length } of finestParts(content.pieces())) {
    if (length >= SHORTEST_SKIPPED && (origin === copyable || origin === ZEROS)) {
      await upload({ start: sent, end: at });
      for (let done = 0n; origin === copyable && done < length; done += LONGEST_COPY) {
        await job.checkpoint(at + done, content.size);
        await file.copyFrom(await base!.reader(), start + done, min(length - done, LONGEST_COPY), at + done);
      }
      sent = at + length;
    }
    at += length;
  }
  await upload(rangeAt(sent, at - sent));
  await queue.drain();
  await file.set({ size: content.size });
}

export interface RenameOptions {
  /** The file whose bytes need not travel. */
  readonly base?: RemoteFile;
  /** The owner and the mode that the new file must have. Without an owner, the server's umask applies. */
  readonly like: Pick<Attributes, 'owner' | 'mode'>;
  /** The last chance to refuse. */
  readonly beforeRenaming?: () => Promise<void>;
}

/**
 * A save by rename on a server. The connection may be lost at any step, even between a request and its reply, so
 * this object outlives a failure: `tidyUp` follows `run` in any case, if need be on the next connection.
 */
export class RemoteRename {
  private readonly folder: string;
  private readonly prefix: string;
  private readonly sibling: string;
  /** A second name for the old file, until the rename is known to have happened. */
  private readonly lifeline: string;
  /** The version of the sibling, from when the rename is sent until it is answered. */
  private inDoubt: string | undefined;

  constructor(private readonly path: string) {
    this.folder = posix.dirname(path);
    this.prefix = `.${posix.basename(path).slice(0, 48)}.hexink-`;
    this.sibling = posix.join(this.folder, `${this.prefix}${thisOwner()}.part`);
    this.lifeline = posix.join(this.folder, `${this.prefix}${thisOwner()}.old`);
  }

  /** False if the file may have a second name. It also clears away what killed runs on this machine left. */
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

  async run(client: SftpClient, content: Rope, options: RenameOptions, job: Job): Promise<void> {
    const { base, like } = options;
    const free = await client.freeSpace(this.folder).catch(ignoreRefusal);
    if (free !== undefined && free < content.size) {
      const sizes = `${formatSize(content.size)} needed, ${formatSize(free)} free`;
      throw new Error(`no space left on the server for a new copy (${sizes})`);
    }
    const file = await client.create(this.sibling, like.owner ? 0o600 : (like.mode ?? 0o666));
    let version: string;
    try {
      if (like.owner && String((await file.stat()).owner) !== String(like.owner))
        await file.set({ owner: like.owner });
      await fill(file, content, base, job);
      // Only now, because a write clears the set-user-ID bit.
      if (like.owner) await file.set({ mode: like.mode! & 0o7777 });
      await file.sync();
      version = versionOf(await file.stat());
    } finally {
      await file.close();
    }
    await job.checkpoint();
    await options.beforeRenaming?.();
    if (!client.can('replace')) return client.rename(this.sibling, this.path);
    if (base && client.can('link'))
      await client.extended('link', this.path, this.lifeline).catch(ignoreRefusal);
    this.inDoubt = version;
    await client.extended('replace', this.sibling, this.path);
    this.inDoubt = undefined;
  }

  /** Takes back a rename that was never answered, and removes the temporary names. False if the old file is gone for good. */
  async tidyUp(client: SftpClient): Promise<boolean> {
    const isReplaced = this.inDoubt !== undefined && !(await client.stat(this.sibling));
    const canRestore =
      isReplaced &&
      (await client.stat(this.lifeline)) &&
      versionOf(await client.stat(this.path)) === this.inDoubt;
    if (canRestore) await client.extended('replace', this.lifeline, this.path);
    if (canRestore || !isReplaced) this.inDoubt = undefined;
    for (const path of [this.sibling, this.lifeline]) await client.remove(path).catch(ignoreRefusal);
    return this.inDoubt === undefined;
  }
}
