import { forEachConcurrently } from '../../base/maybe-promise.js';
import {
  Refusal,
  undefinedOn,
  type Attributes,
  type RemoteHandle,
  type SizedAttributes,
} from './remote-client.js';
import type { SftpClient } from './sftp-client.js';
import { attributeFields, Reply, Request } from './sftp-packet.js';

/** The most that every server must take in one read or write. */
const TRANSFER_SIZE = 32_768;
/** Servers that state their limits take more, and otherwise answer with less. */
const LONG_READ = 4 * TRANSFER_SIZE;

/** A long read is sent as many requests at once, and takes one round trip. */
export class SftpFile implements RemoteHandle {
  readonly writeSize = TRANSFER_SIZE;
  readonly checksWrites = false;
  private position = 0n;
  private isClosed = false;

  constructor(
    readonly client: SftpClient,
    private readonly handle: Uint8Array,
  ) {}

  async read(offset: bigint, target: Uint8Array): Promise<number> {
    const step = this.client.can('longReads') ? LONG_READ : TRANSFER_SIZE;
    let end = target.length;
    const starts = Array.from({ length: Math.ceil(end / step) }, (_, index) => index * step);
    await forEachConcurrently(starts, async (start) => {
      const stop = Math.min(start + step, target.length);
      for (let at = start; at < stop;) {
        const count = await this.readSome(offset + BigInt(at), target.subarray(at, stop));
        if (count === 0) return void (end = Math.min(end, at));
        at += count;
      }
    });
    return end;
  }

  async readNext(): Promise<Uint8Array> {
    const bytes = new Uint8Array(TRANSFER_SIZE);
    const count = await this.readSome(this.position, bytes);
    this.position += BigInt(count);
    return bytes.subarray(0, count);
  }

  /** Past the end the seek fails, which is not reported as the plain failure that a bad sector is. */
  async reaches(offset: bigint): Promise<boolean> {
    try {
      return (await this.readSome(offset, new Uint8Array(1))) > 0;
    } catch (error) {
      if (error instanceof Refusal) return error.kind === 'failure';
      throw error;
    }
  }

  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    await this.client.channel.request(Request.write, [this.handle, offset, bytes]);
  }

  copyFrom(source: SftpFile, from: bigint, length: bigint, to: bigint): Promise<void> {
    return this.client.extended('copy', source.handle, from, length, this.handle, to);
  }

  async stat(): Promise<SizedAttributes> {
    const reply = await this.client.channel.request(Request.fstat, [this.handle], Reply.attributes);
    const { size, ...others } = reply.attributes();
    if (size === undefined) throw new Error('the server does not tell its size');
    return { size, ...others };
  }

  async set(attributes: Attributes): Promise<void> {
    await this.client.channel.request(Request.fsetstat, [this.handle, ...attributeFields(attributes)]);
  }

  async sync(): Promise<void> {
    if (this.client.can('sync')) await this.client.extended('sync', this.handle);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.client.channel.request(Request.close, [this.handle], Reply.status, 'endless');
  }

  release(): void {
    this.isClosed = true;
    this.client.channel
      .request(Request.close, [this.handle], Reply.status, 'unawaited')
      .catch(() => undefined);
  }

  private async readSome(offset: bigint, target: Uint8Array): Promise<number> {
    // The server may have given the handle to another file.
    if (this.isClosed) throw new Refusal('the file has been closed', 'other');
    const request = this.client.channel.request(Request.read, [this.handle, offset, target.length], target);
    return (await undefinedOn('end', request))?.number() ?? 0;
  }
}
