import { forEachAtOnce } from '../../eventually.js';
import { SftpRefusal, type SftpChannel } from './sftp-channel.js';
import { attributeFields, OpenFlag, Request, Status, type Attributes, type Field } from './sftp-packet.js';

/** The most that every server must take in one read or write. */
const TRANSFER = 32_768;

const Extension = {
  sync: 'fsync@openssh.com',
  copy: 'copy-data',
  replace: 'posix-rename@openssh.com',
  link: 'hardlink@openssh.com',
  space: 'statvfs@openssh.com',
} as const;

interface FolderEntry {
  readonly name: string;
  /** The count of hard links, which the protocol tells only in the `ls -l` line of a listing. */
  readonly links: number | undefined;
}

/** Gives undefined in place of a refusal with this status. */
function unless<T>(status: number, request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof SftpRefusal && error.status === status) return undefined;
    throw error;
  });
}

function* transfers(length: number): Generator<number> {
  for (let index = 0; index < length; index += TRANSFER) yield index;
}

/** The file operations of one connection. */
export class SftpClient {
  constructor(readonly channel: SftpChannel) {}

  can(extension: keyof typeof Extension): boolean {
    return this.channel.extensions.has(Extension[extension]);
  }

  async extended(extension: keyof typeof Extension, ...fields: Field[]): Promise<void> {
    await this.channel.request(Request.extended, [Extension[extension], ...fields], true);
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
  async stat(path: string): Promise<Attributes | undefined> {
    return (await unless(Status.noSuchFile, this.channel.request(Request.stat, [path])))?.attributes();
  }

  async realPath(path: string): Promise<string> {
    const reply = await this.channel.request(Request.realpath, [path]);
    reply.number();
    return reply.text();
  }

  async remove(path: string): Promise<void> {
    await unless(Status.noSuchFile, this.channel.request(Request.remove, [path]));
  }

  /** Fails if `to` exists. */
  async rename(from: string, to: string): Promise<void> {
    await this.channel.request(Request.rename, [from, to]);
  }

  /** Undefined if the server cannot tell. */
  async freeSpace(path: string): Promise<bigint | undefined> {
    if (!this.can('space')) return undefined;
    const reply = await this.channel.request(Request.extended, [Extension.space, path]);
    const [, blockSize, blocks, , available] = Array.from({ length: 5 }, () => reply.bigint());
    return blocks ? blockSize! * available! : undefined;
  }

  async *list(folder: string): AsyncGenerator<FolderEntry> {
    const handle = (await this.channel.request(Request.opendir, [folder])).bytes();
    try {
      for (;;) {
        const reply = await unless(Status.endOfFile, this.channel.request(Request.readdir, [handle]));
        if (!reply) return;
        for (let left = reply.number(); left > 0; left--) {
          const [name, line] = [reply.text(), reply.text(), reply.attributes()];
          yield { name, links: Number(line.split(/\s+/)[1]) || undefined };
        }
      }
    } finally {
      await new SftpFile(this, handle).close();
    }
  }

  private async openWith(path: string, flags: number, attributes: Attributes): Promise<SftpFile> {
    const reply = await this.channel.request(Request.open, [path, flags, ...attributeFields(attributes)]);
    return new SftpFile(this, Uint8Array.from(reply.bytes()));
  }
}

/** An open remote file. A long read or write is sent as many requests at once, and takes one round trip. */
export class SftpFile {
  constructor(
    readonly client: SftpClient,
    private readonly handle: Uint8Array,
  ) {}

  /** Reads until `target` is full or the file ends, and returns how many bytes came. */
  async read(offset: bigint, target: Uint8Array): Promise<number> {
    let end = target.length;
    await forEachAtOnce(transfers(target.length), async (start) => {
      const stop = Math.min(start + TRANSFER, target.length);
      for (let at = start; at < stop;) {
        const request = this.client.channel.request(Request.read, [
          this.handle,
          offset + BigInt(at),
          stop - at,
        ]);
        const bytes = (await unless(Status.endOfFile, request))?.bytes().subarray(0, stop - at);
        if (!bytes?.length) return void (end = Math.min(end, at));
        target.set(bytes, at);
        at += bytes.length;
      }
    });
    return end;
  }

  /** Has copied `bytes` by the time it returns its promise, so the caller may reuse them at once. */
  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    await forEachAtOnce(transfers(bytes.length), async (at) => {
      const fields = [this.handle, offset + BigInt(at), bytes.subarray(at, at + TRANSFER)];
      await this.client.channel.request(Request.write, fields);
    });
  }

  /** Copies on the server. It needs `can('copy')`. */
  copyFrom(source: SftpFile, from: bigint, length: bigint, to: bigint): Promise<void> {
    return this.client.extended('copy', source.handle, from, length, this.handle, to);
  }

  async stat(): Promise<Attributes> {
    return (await this.client.channel.request(Request.fstat, [this.handle])).attributes();
  }

  async set(attributes: Attributes): Promise<void> {
    await this.client.channel.request(Request.fsetstat, [this.handle, ...attributeFields(attributes)]);
  }

  /** Does nothing on a server that cannot. */
  async sync(): Promise<void> {
    if (this.client.can('sync')) await this.client.extended('sync', this.handle);
  }

  /** Never fails: a handle goes with its connection anyway. */
  async close(): Promise<void> {
    await this.client.channel.request(Request.close, [this.handle]).catch(() => undefined);
  }
}
