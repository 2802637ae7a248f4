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
    let end = target.length;
    const starts = Array.from(
      { length: Math.ceil(end / TRANSFER_SIZE) },
      (_, index) => index * TRANSFER_SIZE,
    );
    await forEachConcurrently(starts, async (start) => {
      const stop = Math.min(start + TRANSFER_SIZE, target.length);
      for (let at = start; at < stop;) {
        const bytes = await this.readSome(offset + BigInt(at), stop - at);
        if (bytes.length === 0) return void (end = Math.min(end, at));
        target.set(bytes, at);
        at += bytes.length;
      }
    });
    return end;
  }

  async readNext(): Promise<Uint8Array> {
    const bytes = await this.readSome(this.position, TRANSFER_SIZE);
    this.position += BigInt(bytes.length);
    return bytes;
  }

  /** Past the end the seek fails, which is not reported as the plain failure that a bad sector is. */
  async reaches(offset: bigint): Promise<boolean> {
    try {
      return (await this.readSome(offset, 1)).length > 0;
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

  private async readSome(offset: bigint, length: number): Promise<Uint8Array> {
    // The server may have given the handle to another file.
    if (this.isClosed) throw new Refusal('the file has been closed', 'other');
    const request = this.client.channel.request(Request.read, [this.handle, offset, length], Reply.data);
    const bytes = (await undefinedOn('end', request))?.bytes() ?? new Uint8Array();
    if (bytes.length > length) throw new Error('the server sent more bytes than were asked for');
    return bytes;
  }
}
