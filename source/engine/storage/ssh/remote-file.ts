import { describeError, HexinkError, UnreadableError } from '../../base/errors.js';
import { MAX_SIZE, rangeAt } from '../../base/range.js';
import { Generation } from '../../document/generation.js';
import type { SaveTarget } from '../save/save-target.js';
import { keptCopy } from '../sources/kept-copy.js';
import { outsideChangeError } from '../sources/outside-change.js';
import { CheckedWriter } from './checked-writer.js';
import { ReadAhead } from './read-ahead.js';
import { looksIdentical, isSameByAccessTime, isSameByWrite } from './same-file.js';
import type { SshSession } from './session.js';
import { ConnectionLost, SftpRefusal } from './sftp-channel.js';
import type { SftpClient, SftpFile } from './sftp-client.js';
import { Status, remoteVersionOf, type Attributes } from './sftp-packet.js';

export interface RemotePlace {
  readonly name: string;
  readonly identity: string;
  /** With no link in it. */
  readonly path: string;
  readonly session: SshSession;
}

/** A file on a server, and its generations. It is opened again by name after a lost connection. */
export class RemoteFile implements SaveTarget {
  readonly keepCopy = keptCopy;
  readonly slow = true;
  readonly name: string;
  readonly identity: string;
  private newest: Generation;
  private readonly readAhead = new ReadAhead(
    (offset, target) => this.fetch(offset, target),
    () => this.generation.size,
  );
  private opened: { readonly client: SftpClient; readonly file: Promise<SftpFile> } | undefined;
  /** The handle that is known to be on the right file. A handle opened later is first checked against `version`. */
  verifiedHandle: SftpFile | undefined;
  private writing: { readonly writer: CheckedWriter; isProven: boolean; size?: bigint } | undefined;
  /** False once another file has taken its name. Its bytes then last only as long as its handle. */
  hasItsName = true;
  /** The file's version when `generation` was its content; undefined if that is not known. */
  version: string | undefined;
  /** False while it is unknown whether a rename happened: the name may lead to the new file. */
  mayReopen = true;
  detectOutsideChange: (() => Promise<void>) | undefined;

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

  /** Whether its name seems to lead to it still. Unlike `checkHasItsName`, this leaves its times alone. */
  seemsToHaveItsName(): Promise<boolean> {
    return this.withNamed(looksIdentical);
  }

  /** For a save. Throws if another file has taken its name, even one of the same size and time. */
  async checkHasItsName(): Promise<void> {
    await this.withNamed((held, named) => this.checkIsSame(held, named));
  }

  /** Call after another program's write, or a save that failed. */
  markChangedOutside(size: bigint): void {
    this.readAhead.forget();
    this.generation.markChangedOutside(size);
  }

  /** Frees the read-ahead, and closes the handle if the file can be opened again by name. */
  releaseHandle(): void {
    this.readAhead.forget();
    if (!this.hasItsName) return;
    this.opened?.file.then((file) => file.release()).catch(() => undefined);
    this.opened = undefined;
  }

  async read(offset: bigint, target: Uint8Array): Promise<void> {
    let count: number;
    try {
      count = await this.readAhead.read(offset, target);
    } catch (error) {
      // Not an `UnreadableError`, since a search or a dump would skip those bytes and go on.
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
    return remoteVersionOf(await this.attributes());
  }

  /** Why the server will take no save from this user, if that is so. */
  async writeProtection(): Promise<string | undefined> {
    try {
      await (await this.place.session.client.open(this.place.path, 'write')).release();
      return undefined;
    } catch (error) {
      if (!(error instanceof SftpRefusal)) throw error;
      return error.status === Status.permissionDenied ? error.message : undefined;
    }
  }

  /** Opens it by name, and checks that this is the file that is read. It stays open until `sync` or `abandonWrites`. */
  async beginWriting(): Promise<NonNullable<RemoteFile['writing']>> {
    if (this.writing) return this.writing;
    const { session, path } = this.place;
    const file = await session.client.open(path, 'write');
    try {
      const isProven = await this.checkIsSame(await this.reader(), file);
      return (this.writing = { writer: new CheckedWriter(file, false), isProven });
    } catch (error) {
      await file.release();
      throw error;
    }
  }

  /** The last check before a save in place. It may change the file's time. */
  async checkWritesReachIt(): Promise<void> {
    const { writer, isProven } = await this.beginWriting();
    if (!isProven && !(await isSameByWrite(await this.reader(), writer.file))) this.refuseAsReplaced();
  }

  async abandonWrites(): Promise<void> {
    const { writing } = this;
    this.writing = undefined;
    await writing?.writer.release();
    this.readAhead.forget();
  }

  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    const { writer } = await this.beginWriting();
    await writer.write(offset, bytes).finally(() => this.readAhead.forget());
  }

  async resize(size: bigint): Promise<void> {
    const writing = await this.beginWriting();
    await writing.writer.drain();
    writing.size = size;
    this.readAhead.forget();
    await writing.writer.file.set({ size });
  }

  async sync(): Promise<void> {
    if (!this.writing) return (await this.reader()).sync();
    const { writer, size } = this.writing;
    try {
      await writer.finish();
      await writer.verify(await this.reader(), size);
    } finally {
      await this.abandonWrites();
    }
  }

  private async fetch(offset: bigint, target: Uint8Array): Promise<number> {
    const file = await this.reader();
    if (file !== this.verifiedHandle && this.version && this.version !== remoteVersionOf(await file.stat())) {
      throw new Error('the file has changed on the server since');
    }
    this.verifiedHandle = file;
    return file.read(offset, target);
  }

  private async withNamed<T>(compare: (held: SftpFile, named: SftpFile) => Promise<T>): Promise<T> {
    const named = await this.place.session.client.open(this.place.path, 'read');
    try {
      return await compare(await this.reader(), named);
    } finally {
      await named.release();
    }
  }

  /** Throws if the handles are on different files. True if they are proven the same, false if that is only likely. */
  private async checkIsSame(held: SftpFile, named: SftpFile): Promise<boolean> {
    const isSame = await isSameByAccessTime(held, named);
    if (!(isSame ?? (await looksIdentical(held, named)))) this.refuseAsReplaced();
    return isSame === true;
  }

  private refuseAsReplaced(): never {
    this.hasItsName = false;
    throw outsideChangeError(this.name, 'replaced');
  }
}
