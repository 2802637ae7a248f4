import { posix } from 'node:path';
import {
  denialOf,
  ignoreRefusal,
  Refusal,
  undefinedOn,
  type Attributes,
  type FolderEntry,
  type RemoteClient,
} from './remote-client.js';
import type { SftpChannel } from './sftp-channel.js';
import { SftpFile } from './sftp-file.js';
import { attributeFields, OpenFlag, Reply, Request, type Field } from './sftp-packet.js';

const READ_ONLY = 1n;

/** Another version of an extension would mean something else. */
const Extension = {
  sync: ['fsync@openssh.com', 1],
  copy: ['copy-data', 1],
  replace: ['posix-rename@openssh.com', 1],
  link: ['hardlink@openssh.com', 1],
  longReads: ['limits@openssh.com', 1],
  space: ['statvfs@openssh.com', 2],
} as const;

/** File operations as SFTP requests. */
export class SftpClient implements RemoteClient {
  constructor(readonly channel: SftpChannel) {}

  can(extension: keyof typeof Extension | 'filter'): boolean {
    return extension !== 'filter' && this.channel.extensions.has(Extension[extension].join(' '));
  }

  async extended(extension: keyof typeof Extension, ...fields: Field[]): Promise<void> {
    await this.channel.request(
      Request.extended,
      [Extension[extension][0], ...fields],
      Reply.status,
      'endless',
    );
  }

  open(path: string, access: 'read' | 'write'): Promise<SftpFile> {
    return this.openWith(path, OpenFlag.read | (access === 'write' ? OpenFlag.write : 0), {});
  }

  create(path: string, mode: number): Promise<SftpFile> {
    return this.openWith(path, OpenFlag.read | OpenFlag.write | OpenFlag.create | OpenFlag.exclusive, {
      mode,
    });
  }

  async stat(path: string, { followsLink = true } = {}): Promise<Attributes | undefined> {
    const request = this.channel.request(
      followsLink ? Request.stat : Request.lstat,
      [path],
      Reply.attributes,
    );
    return (await undefinedOn('absent', request))?.attributes();
  }

  async realPath(path: string): Promise<string> {
    const reply = await this.channel.request(Request.realpath, [path], Reply.name);
    const real = reply.number() === 1 && reply.text();
    if (!real) throw new Error('the server gave no path for it');
    return real;
  }

  writeProtection(path: string): Promise<string | undefined> {
    return denialOf(this.open(path, 'write').then((file) => file.release()));
  }

  async remove(path: string): Promise<void> {
    await undefinedOn('absent', this.channel.request(Request.remove, [path]));
  }

  async rename(from: string, to: string): Promise<void> {
    await (this.can('replace')
      ? this.extended('replace', from, to)
      : this.channel.request(Request.rename, [from, to]));
  }

  link(from: string, to: string): Promise<void> {
    return this.extended('link', from, to);
  }

  async freeSpace(path: string): Promise<bigint | undefined> {
    const [, blockSize, blocks, , available] = await this.fileSystemOf(path);
    return blocks ? blockSize! * available! : undefined;
  }

  /** SFTP tells the count of hard links only in the `ls -l` line of a listing. */
  async *list(folder: string): AsyncGenerator<FolderEntry> {
    const handle = (await this.channel.request(Request.opendir, [folder], Reply.handle)).bytes();
    try {
      for (;;) {
        const reply = await undefinedOn('end', this.channel.request(Request.readdir, [handle], Reply.name));
        if (!reply) return;
        for (let left = reply.number(); left > 0; left--) {
          const [name, line] = [reply.text(), reply.text(), reply.attributes()];
          yield { name, links: Number(/^-\S{9,}\s+(\d+)\s/.exec(line)?.[1]) || undefined };
        }
      }
    } finally {
      new SftpFile(this, handle).release();
    }
  }

  /** The fields of POSIX's `statvfs` up to its flags; none if the server cannot tell. */
  private async fileSystemOf(path: string): Promise<bigint[]> {
    if (!this.can('space')) return [];
    const reply = await this.channel.request(Request.extended, [Extension.space[0], path], Reply.extended);
    return Array.from({ length: 10 }, () => reply.bigint());
  }

  private async openWith(path: string, flags: number, attributes: Attributes): Promise<SftpFile> {
    try {
      const fields = [path, flags, ...attributeFields(attributes)];
      const reply = await this.channel.request(Request.open, fields, Reply.handle);
      return new SftpFile(this, Uint8Array.from(reply.bytes()));
    } catch (error) {
      if (!(error instanceof Refusal && error.kind === 'failure' && flags & OpenFlag.write)) throw error;
      const fileSystem = await this.fileSystemOf(flags & OpenFlag.create ? posix.dirname(path) : path).catch(
        ignoreRefusal,
      );
      throw (fileSystem?.at(-1) ?? 0n) & READ_ONLY ? new Refusal('read-only file system', 'other') : error;
    }
  }
}
