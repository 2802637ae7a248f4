import { describeError, HexinkError, UnreadableError } from '../../errors.js';
import { MAX_SIZE, rangeAt } from '../../range.js';
import type { Medium } from '../save/medium.js';
import { Generation } from '../sources/generation.js';
import { ReadAhead } from './read-ahead.js';
import type { Session } from './session.js';
import { ConnectionLost, SftpRefusal } from './sftp-channel.js';
import type { SftpClient, SftpFile } from './sftp-client.js';
import { Status, type Attributes } from './sftp-packet.js';
import { WriteBehind } from './write-behind.js';

export interface RemotePlace {
  readonly name: string;
  readonly identity: string;
  /** With no link in it. */
  readonly path: string;
  readonly session: Session;
}

export const versionOf = (attributes: Attributes | undefined): string =>
  attributes ? `${attributes.size}:${attributes.modified}` : 'absent';

/** A file on a server, and its generations. It is opened again by name after a lost connection. */
export class RemoteFile implements Medium {
  readonly slow = true;
  readonly name: string;
  readonly identity: string;
  private newest: Generation;
  private readonly readAhead = new ReadAhead(
    async (offset, target) => (await this.reader()).read(offset, target),
    () => this.generation.size,
  );
  private opened: { readonly client: SftpClient; readonly file: Promise<SftpFile> } | undefined;
  private writing: { readonly file: SftpFile; readonly queue: WriteBehind } | undefined;
  private hasItsName = true;
  /** False while a rename is in doubt: the name may lead to the new file. */
  mayReopen = true;
  noticeChange: (() => Promise<void>) | undefined;

  constructor(
    readonly place: RemotePlace,
    size: bigint,
  ) {
    ({ name: this.name, identity: this.identity } = place);
    this.newest = new Generation(this, size);
  }

  get generation(): Generation {
    return (this.newest = this.newest.latest);
  }

  /** A handle for reading, on the present connection. */
  reader(): Promise<SftpFile> {
    const { client } = this.place.session;
    if (this.opened?.client === client) return this.opened.file;
    if (!this.hasItsName) throw new Error('that version of the file went with the connection');
    if (!this.mayReopen) throw new ConnectionLost('a save was cut off; save again, or refresh');
    const file = client.open(this.place.path, 'read');
    this.opened = { client, file };
    file.catch(() => (this.opened = undefined));
    return file;
  }

  /** Another file has taken its name, so its bytes last only as long as its handle. */
  disown(): void {
    this.hasItsName = false;
  }

  /** After writes that were no finished save of ours. */
  changedBeneath(size: bigint): void {
    this.readAhead.forget();
    this.generation.changedBeneath(size);
  }

  /** Gives back what can be had again. */
  rest(): void {
    this.readAhead.forget();
    if (!this.hasItsName) return;
    this.opened?.file.then((file) => file.close()).catch(() => undefined);
    this.opened = undefined;
  }

  async read(offset: bigint, target: Uint8Array): Promise<void> {
    let count: number;
    try {
      count = await this.readAhead.read(offset, target);
    } catch (error) {
      // Such bytes are not unreadable, only out of reach: nothing may step over them.
      if (error instanceof ConnectionLost)
        throw new HexinkError(`lost the connection to ${this.name}: ${error.message}`);
      throw new UnreadableError(rangeAt(offset, target.length), describeError(error));
    }
    if (count < target.length) {
      throw new UnreadableError({ start: offset + BigInt(count), end: MAX_SIZE }, 'the file was truncated');
    }
  }

  async attributes(): Promise<Attributes> {
    return (await this.reader()).stat();
  }

  async currentSize(): Promise<bigint> {
    return (await this.attributes()).size!;
  }

  async currentVersion(): Promise<string> {
    return versionOf(await this.attributes());
  }

  /** Why the server will take no save from this user, if that is so. */
  async writeProtection(): Promise<string | undefined> {
    try {
      await (await this.place.session.client.open(this.place.path, 'write')).close();
      return undefined;
    } catch (error) {
      if (!(error instanceof SftpRefusal)) throw error;
      return error.status === Status.permissionDenied ? error.message : undefined;
    }
  }

  /** It stays open until `endWriting`. */
  async beginWriting(): Promise<{ readonly file: SftpFile; readonly queue: WriteBehind }> {
    const { session, path } = this.place;
    return (this.writing ??= { file: await session.client.open(path, 'write'), queue: new WriteBehind() });
  }

  async endWriting(): Promise<void> {
    const { writing } = this;
    this.writing = undefined;
    await writing?.file.close();
  }

  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    const { file, queue } = await this.beginWriting();
    this.readAhead.forget();
    await queue.add(file.write(offset, bytes), bytes.length);
  }

  async resize(size: bigint): Promise<void> {
    const { file, queue } = await this.beginWriting();
    this.readAhead.forget();
    await queue.drain();
    await file.set({ size });
  }

  async sync(): Promise<void> {
    await this.writing?.queue.drain();
    await (this.writing?.file ?? (await this.reader())).sync();
  }
}
