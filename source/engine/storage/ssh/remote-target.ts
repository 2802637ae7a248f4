import { describeError, HexinkError, UnreadableError } from '../../base/errors.js';
import { MAX_SIZE, rangeAt } from '../../base/range.js';
import { Generation } from '../../document/generation.js';
import type { SaveTarget } from '../save/save-target.js';
import { keptCopy } from '../sources/kept-copy.js';
import { ConnectionLost } from './channel.js';
import { CheckedWriter } from './checked-writer.js';
import { ReadAhead } from './read-ahead.js';
import {
  releaseOnceOpen,
  type RemoteClient,
  type RemoteHandle,
  type SizedAttributes,
} from './remote-client.js';
import { fingerprintOf } from './same-file.js';
import type { SshSession } from './session.js';

export interface RemotePlace {
  readonly name: string;
  readonly identity: string;
  /** With no link in it. */
  readonly path: string;
  readonly session: SshSession;
}

/** What a later save recognises the bytes by. */
export interface Appearance {
  readonly attributes: SizedAttributes;
  readonly fingerprint: number;
}

interface Writing {
  readonly writer: CheckedWriter;
  isChecked: boolean;
  size?: bigint;
}

/** A file or a disk on a server, and its generations. It is opened again by name after a lost connection. */
export abstract class RemoteTarget implements SaveTarget {
  readonly keepCopy = keptCopy;
  readonly slow = true;
  readonly name: string;
  readonly identity: string;
  private newest: Generation;
  private readonly readAhead: ReadAhead;
  private opened: { readonly client: RemoteClient; readonly handle: Promise<RemoteHandle> } | undefined;
  private openedEarly: Promise<RemoteHandle> | undefined;
  private writing: Writing | undefined;
  /** Asked for together with the last `sync`. */
  private afterWriting: Promise<Appearance> | undefined;

  constructor(
    readonly place: RemotePlace,
    size: bigint,
  ) {
    ({ name: this.name, identity: this.identity } = place);
    this.newest = new Generation(this, size);
    this.readAhead = new ReadAhead(
      (offset, target) => this.fetch(offset, target),
      () => this.generation.size,
      place.session.costs.largestRead,
    );
  }

  get generation(): Generation {
    return (this.newest = this.newest.latest);
  }

  /** True if it has a handle on the present connection, through which it can be asked about at once. */
  get isOpen(): boolean {
    const { session } = this.place;
    return session.isConnected && this.opened?.client === session.client;
  }

  get cheapGap(): bigint | undefined {
    return this.place.session.costs.cheapGap;
  }

  abstract currentSize(): Promise<bigint>;

  /** A handle for reading, on the present connection. */
  async reader(): Promise<RemoteHandle> {
    const { client } = this.place.session;
    if (this.opened?.client === client) return this.opened.handle;
    const handle = this.openByName(client);
    this.opened = { client, handle };
    handle.catch(() => (this.opened = undefined));
    return handle;
  }

  /** Call after another program's write, or a save that failed. */
  markChangedOutside(size: bigint): void {
    this.readAhead.forget();
    this.afterWriting = undefined;
    this.generation.markChangedOutside(size);
  }

  /** Frees the read-ahead, and closes the handle. The next read opens it again. */
  releaseHandle(): void {
    this.readAhead.forget();
    releaseOnceOpen(this.opened?.handle);
    this.opened = undefined;
  }

  async read(offset: bigint, target: Uint8Array): Promise<void> {
    let count: number;
    try {
      count = await this.readAhead.read(offset, target);
    } catch (error) {
      // Not an `UnreadableError`, since a search or a dump would skip those bytes and go on.
      if (error instanceof ConnectionLost)
        throw new HexinkError(`lost the connection to ${this.name}: ${error.reason}`);
      throw new UnreadableError(rangeAt(offset, target.length), describeError(error));
    }
    if (count < target.length) {
      throw new UnreadableError({ start: offset + BigInt(count), end: MAX_SIZE }, 'the file was truncated');
    }
  }

  /** Runs a save. The handle that it will write through is asked for at once, with whatever the save asks first. */
  async whileSaving<T>(save: () => Promise<T>): Promise<T> {
    this.openedEarly = this.isOpen ? this.place.session.client.open(this.place.path, 'write') : undefined;
    this.openedEarly?.catch(() => undefined);
    this.afterWriting = undefined;
    try {
      return await save();
    } finally {
      releaseOnceOpen(this.openedEarly);
      this.openedEarly = undefined;
      await this.abandonWrites();
    }
  }

  /** Opens it by name. It stays open until `sync` or `abandonWrites`. */
  async beginWriting(): Promise<Writing> {
    if (this.writing) return this.writing;
    const opening = this.openedEarly ?? this.place.session.client.open(this.place.path, 'write');
    this.openedEarly = undefined;
    return (this.writing = { writer: new CheckedWriter(await opening, false), isChecked: false });
  }

  /** The last check before a save in place. The first write makes it if nobody has. */
  async checkWritesReachIt(check?: (written: RemoteHandle) => Promise<void>): Promise<void> {
    const writing = await this.beginWriting();
    await (check ? check(writing.writer.file) : this.checkIsWritten(writing.writer.file));
    writing.isChecked = true;
  }

  async abandonWrites(): Promise<void> {
    const { writing } = this;
    this.writing = undefined;
    await writing?.writer.release();
    this.readAhead.forget();
  }

  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    const { writer } = await this.checkedWriting();
    await writer.write(offset, bytes).finally(() => this.readAhead.forget());
  }

  async sync(): Promise<void> {
    const reader = await this.reader();
    if (!this.writing) return reader.sync();
    const { writer, size } = this.writing;
    try {
      const finishing = writer.finish();
      const appearance = this.appearance();
      appearance.catch(() => undefined);
      await finishing;
      await writer.verify(reader, size);
      this.afterWriting = writer.wasStoredAtOnce ? appearance : undefined;
    } finally {
      await this.abandonWrites();
    }
  }

  /** How it looks now that a save has ended. */
  appearanceAfterSave(): Promise<Appearance> {
    return this.afterWriting ?? this.appearance();
  }

  /** Throws unless `written` is on the file that is read. */
  protected abstract checkIsWritten(written: RemoteHandle): Promise<void>;

  protected openByName(client: RemoteClient): Promise<RemoteHandle> {
    return client.open(this.place.path, 'read');
  }

  protected async fetch(offset: bigint, target: Uint8Array): Promise<number> {
    return (await this.reader()).read(offset, target);
  }

  protected async resizeInPlace(size: bigint): Promise<void> {
    const writing = await this.checkedWriting();
    await writing.writer.drain();
    writing.size = size;
    this.readAhead.forget();
    await writing.writer.file.set({ size });
  }

  private async checkedWriting(): Promise<Writing> {
    if (!this.writing?.isChecked) await this.checkWritesReachIt();
    return this.beginWriting();
  }

  private async appearance(): Promise<Appearance> {
    const reader = await this.reader();
    const [attributes, fingerprint] = await Promise.all([
      reader.stat(),
      fingerprintOf(reader, this.generation.size),
    ]);
    return { attributes, fingerprint };
  }
}
