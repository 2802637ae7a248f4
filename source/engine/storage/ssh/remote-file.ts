import { outsideChangeError } from '../sources/outside-change.js';
import { ConnectionLost } from './channel.js';
import {
  releaseOnceOpen,
  remoteVersionOf,
  type Attributes,
  type RemoteClient,
  type RemoteHandle,
  type SizedAttributes,
} from './remote-client.js';
import { RemoteTarget } from './remote-target.js';
import {
  firstByteOf,
  isSameByAccessTime,
  isSameByInode,
  isSameByWrite,
  looksIdentical,
} from './same-file.js';

interface NameCheck {
  /** Gets what the name leads to before anything is changed, and may throw. */
  readonly inspect?: (named: Attributes | undefined) => void;
  /** The handle that is about to be written through. */
  readonly written?: RemoteHandle;
  /** Called before anything goes through that. */
  readonly aboutToWrite?: () => void;
}

/** A regular file on a server, which another may replace under its name at any time. */
export class RemoteFile extends RemoteTarget {
  /** The handle that is known to be on the right file. A handle opened later is first checked against `version`. */
  verifiedHandle: RemoteHandle | undefined;
  /** False once another file has taken its name. Its bytes then last only as long as its handle. */
  hasItsName = true;
  /** The file's version when `generation` was its content; undefined if that is not known. */
  version: string | undefined;
  /** False while it is unknown whether a rename happened: the name may lead to the new file. */
  mayReopen = true;
  detectOutsideChange: (() => Promise<void>) | undefined;

  async attributes(): Promise<SizedAttributes> {
    return (await this.reader()).stat();
  }

  async currentSize(): Promise<bigint> {
    return (await this.attributes()).size;
  }

  async currentVersion(): Promise<string> {
    return remoteVersionOf(await this.attributes());
  }

  resize(size: bigint): Promise<void> {
    return this.resizeInPlace(size);
  }

  /** Whether its name seems to lead to it still. Unlike `checkHasItsName`, this leaves its times alone. */
  async seemsToHaveItsName(): Promise<boolean> {
    const named = await this.place.session.client.open(this.place.path, 'read');
    try {
      return await looksIdentical(await this.reader(), [named], this.generation.size);
    } finally {
      named.release();
    }
  }

  /**
   * For a save. Throws if another file has taken its name, even one of the same size and time, or if `written` is on
   * another.
   */
  async checkHasItsName({ inspect, written, aboutToWrite }: NameCheck = {}): Promise<void> {
    const [{ client }, { path }, held] = [this.place.session, this.place, await this.reader()];
    const opening = client.open(path, 'read');
    opening.catch(() => undefined);
    try {
      const [named, ours, writers] = await Promise.all([client.stat(path), held.stat(), written?.stat()]);
      inspect?.(named);
      const theirs = [named ?? {}, ...(writers ? [writers] : [])];
      const others = [await opening, ...(written ? [written] : [])];
      const isSame = isSameByInode(ours, theirs) ?? (await isSameByAccessTime(held, others, ours, theirs));
      const [seemsSame, firstByte] = await Promise.all([
        isSame ?? looksIdentical(held, others, ours.size),
        isSame === undefined && written ? firstByteOf(written) : undefined,
      ]);
      if (!seemsSame) this.refuseAsReplaced();
      if (!written) return;
      aboutToWrite?.();
      if (firstByte && !(await isSameByWrite(held, written, firstByte))) this.refuseAsReplaced();
    } finally {
      releaseOnceOpen(opening);
    }
  }

  refuseAsReplaced(): never {
    this.hasItsName = false;
    throw outsideChangeError(this.name, 'replaced');
  }

  /** A file that has lost its name keeps its handle, since nothing could open it again. */
  releaseIfNamed(): void {
    if (this.hasItsName) this.releaseHandle();
  }

  protected checkIsWritten(written: RemoteHandle): Promise<void> {
    return this.checkHasItsName({ written });
  }

  protected override openByName(client: RemoteClient): Promise<RemoteHandle> {
    if (!this.hasItsName) throw new Error('that version of the file went with the connection');
    if (!this.mayReopen) throw new ConnectionLost('a save was cut off; save again, or refresh');
    return super.openByName(client);
  }

  protected override async fetch(offset: bigint, target: Uint8Array): Promise<number> {
    const file = await this.reader();
    if (file !== this.verifiedHandle && this.version && this.version !== remoteVersionOf(await file.stat())) {
      throw new Error('the file has changed on the server since');
    }
    this.verifiedHandle = file;
    return file.read(offset, target);
  }
}
