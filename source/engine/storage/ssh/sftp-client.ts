import { forEachConcurrently } from '../../base/maybe-promise.js';
import { SftpRefusal, type SftpChannel } from './sftp-channel.js';
import {
  attributeFields,
  OpenFlag,
  Reply,
  Request,
  Status,
  type Attributes,
  type Field,
} from './sftp-packet.js';

/** The most that every server must take in one read or write. */
export const TRANSFER_SIZE = 32_768;

/** Another version of an extension would mean something else. */
const Extension = {
  sync: ['fsync@openssh.com', 1],
  copy: ['copy-data', 1],
  replace: ['posix-rename@openssh.com', 1],
  link: ['hardlink@openssh.com', 1],
  space: ['statvfs@openssh.com', 2],
} as const;

interface FolderEntry {
  readonly name: string;
  /** A regular file's count of hard links, which the protocol tells only in the `ls -l` line of a listing. */
  readonly links: number | undefined;
}

/** Gives undefined in place of a refusal with this status. */
function undefinedOn<T>(status: number, request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof SftpRefusal && error.status === status) return undefined;
    throw error;
  });
}

export function* transferOffsets(length: number): Generator<number> {
  for (let index = 0; index < length; index += TRANSFER_SIZE) yield index;
}

/** The file operations of one connection. */
export class SftpClient {
  constructor(readonly channel: SftpChannel) {}

  can(extension: keyof typeof Extension): boolean {
    return this.channel.extensions.has(Extension[extension].join(' '));
  }

  async extended(extension: keyof typeof Extension, ...fields: Field[]): Promise<void> {
    await this.channel.request(Request.extended, [Extension[extension][0], ...fields], Reply.status, true);
  }

  open(path: string, access: 'read' | 'write'): Promise<SftpFile> {
    return this.openWith(path, OpenFlag.read | (access === 'write' ? OpenFlag.write : 0), {});
  }

  /** Fails if the path exists. */
  create(path: string, mode: number): Promise<SftpFile> {
    return this.openWith(path, OpenFlag.read | OpenFlag.write | OpenFlag.create | OpenFlag.exclusive, {
      mode,
    });
  }

  /** Undefined if there is no such file. */
  async stat(path: string, { followsLink = true } = {}): Promise<Attributes | undefined> {
    const request = this.channel.request(
      followsLink ? Request.stat : Request.lstat,
      [path],
      Reply.attributes,
    );
    return (await undefinedOn(Status.noSuchFile, request))?.attributes();
  }

  async realPath(path: string): Promise<string> {
    const reply = await this.channel.request(Request.realpath, [path], Reply.name);
    const real = reply.number() === 1 && reply.text();
    if (!real) throw new Error('the server gave no path for it');
    return real;
  }

  async remove(path: string): Promise<void> {
    await undefinedOn(Status.noSuchFile, this.channel.request(Request.remove, [path]));
  }

  /** Fails if `to` exists. */
  async rename(from: string, to: string): Promise<void> {
    await this.channel.request(Request.rename, [from, to]);
  }

  /** Undefined if the server cannot tell. */
  async freeSpace(path: string): Promise<bigint | undefined> {
    if (!this.can('space')) return undefined;
    const reply = await this.channel.request(Request.extended, [Extension.space[0], path], Reply.extended);
    const [, blockSize, blocks, , available] = Array.from({ length: 5 }, () => reply.bigint());
    return blocks ? blockSize! * available! : undefined;
  }

  async *list(folder: string): AsyncGenerator<FolderEntry> {
    const handle = (await this.channel.request(Request.opendir, [folder], Reply.handle)).bytes();
    try {
      for (;;) {
        const reply = await undefinedOn(
          Status.endOfFile,
          this.channel.request(Request.readdir, [handle], Reply.name),
        );
        if (!reply) return;
        for (let left = reply.number(); left > 0; left--) {
          const [name, line] = [reply.text(), reply.text(), reply.attributes()];
          yield { name, links: Number(/^-\S{9,}\s+(\d+)\s/.exec(line)?.[1]) || undefined };
        }
      }
    } finally {
      await new SftpFile(this, handle).release();
    }
  }

  private async openWith(path: string, flags: number, attributes: Attributes): Promise<SftpFile> {
    const reply = await this.channel.request(
      Request.open,
      [path, flags, ...attributeFields(attributes)],
      Reply.handle,
    );
    return new SftpFile(this, Uint8Array.from(reply.bytes()));
  }
}

/** An open remote file. A long read is sent as many requests at once, and takes one round trip. */
export class SftpFile {
  constructor(
    readonly client: SftpClient,
    private readonly handle: Uint8Array,
  ) {}

  /** Reads until `target` is full or the file ends, and returns how many bytes came. */
  async read(offset: bigint, target: Uint8Array): Promise<number> {
    let end = target.length;
    await forEachConcurrently(transferOffsets(target.length), async (start) => {
      const stop = Math.min(start + TRANSFER_SIZE, target.length);
      for (let at = start; at < stop;) {
        const request = this.client.channel.request(
          Request.read,
          [this.handle, offset + BigInt(at), stop - at],
          Reply.data,
        );
        const bytes = (await undefinedOn(Status.endOfFile, request))?.bytes();
        if (!bytes?.length) return void (end = Math.min(end, at));
        if (bytes.length > stop - at) throw new Error('the server sent more bytes than were asked for');
        target.set(bytes, at);
        at += bytes.length;
      }
    });
    return end;
  }

  /** At most `TRANSFER` bytes, which it has copied by the time it returns its promise. */
  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    await this.client.channel.request(Request.write, [this.handle, offset, bytes]);
  }

  /** Copies on the server. It needs `can('copy')`. */
  copyFrom(source: SftpFile, from: bigint, length: bigint, to: bigint): Promise<void> {
    return this.client.extended('copy', source.handle, from, length, this.handle, to);
  }

  async stat(): Promise<Attributes & { readonly size: bigint }> {
    const reply = await this.client.channel.request(Request.fstat, [this.handle], Reply.attributes);
    const { size, ...others } = reply.attributes();
    if (size === undefined) throw new Error('the server does not tell its size');
    return { size, ...others };
  }

  async set(attributes: Attributes): Promise<void> {
    await this.client.channel.request(Request.fsetstat, [this.handle, ...attributeFields(attributes)]);
  }

  /** Does nothing on a server that cannot. */
  async sync(): Promise<void> {
    if (this.client.can('sync')) await this.client.extended('sync', this.handle);
  }

  /** It may have to store all that was written first. The handle is gone even if this fails. */
  async close(): Promise<void> {
    await this.client.channel.request(Request.close, [this.handle], Reply.status, true);
  }

  /** Closes a handle whose writes, if any, no longer matter. Never fails. */
  async release(): Promise<void> {
    await this.client.channel.request(Request.close, [this.handle]).catch(() => undefined);
  }
}
