import { allInOrder, forEachConcurrently } from '../../base/maybe-promise.js';
import { ignoreRefusal, NOT_STORED, type RemoteHandle } from './remote-client.js';
import { WriteBehind } from './write-behind.js';

/**
 * At most this many writes are checked again after closing. Some servers store nothing until then, so every
 * write would qualify.
 */
const MAX_UNCONFIRMED = 256;

type ExpectedBytes = readonly [offset: bigint, bytes: Buffer];

async function containsBytes(file: RemoteHandle, [offset, bytes]: ExpectedBytes): Promise<boolean> {
  const found = Buffer.alloc(bytes.length);
  return (await file.read(offset, found)) === bytes.length && found.equals(bytes);
}

export async function checkSize(file: RemoteHandle, expected: bigint): Promise<void> {
  const { size } = await file.stat();
  if (size === expected) return;
  throw new Error(
    `the server holds ${size} bytes in place of ${expected}${size < expected ? ', as on a full disk' : ''}`,
  );
}

/**
 * Writes to an open file and reads back what it wrote, since a server may answer "ok" and store nothing. A
 * failure may show as late as `finish`.
 */
export class CheckedWriter {
  private readonly queue = new WriteBehind();
  private readonly unconfirmed: ExpectedBytes[] = [];
  private isClosed = false;
  private hasWritten = false;

  constructor(
    readonly file: RemoteHandle,
    /** In a new file, missing bytes read as zeros, so only the last non-zero byte of each write is read back. */
    private readonly isNew: boolean,
  ) {}

  /** False if some write could not be read back before the file was closed. */
  get wasStoredAtOnce(): boolean {
    return this.unconfirmed.length === 0;
  }

  /** The caller may reuse `bytes` afterwards. */
  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    const { writeSize } = this.file;
    for (let at = 0; at < bytes.length; at += writeSize) {
      const part = bytes.subarray(at, at + writeSize);
      await this.queue.add(this.send(offset + BigInt(at), part), part.length);
    }
  }

  drain(): Promise<void> {
    return this.queue.drain();
  }

  /** Syncs and closes. Some servers tell of a full disk or quota only then. */
  async finish(): Promise<void> {
    this.isClosed = true;
    await allInOrder(this.queue.drain(), this.file.sync(), this.file.close());
  }

  /** Checks the size and the unconfirmed writes. Call after `finish`, with another handle on the same file. */
  async verify(reader: RemoteHandle, size: bigint | undefined): Promise<void> {
    if (size !== undefined) await checkSize(reader, size);
    await forEachConcurrently(this.unconfirmed, async (expected) => {
      if (!(await containsBytes(reader, expected))) throw new Error(NOT_STORED);
    });
  }

  /** Never fails. Nothing more reaches the file afterwards. */
  async release(): Promise<void> {
    await this.queue.drain().catch(() => undefined);
    if (!this.isClosed)
      await (this.hasWritten ? this.file.close().catch(() => undefined) : this.file.release());
    this.isClosed = true;
  }

  private async send(offset: bigint, bytes: Uint8Array): Promise<void> {
    const from = this.isNew ? bytes.findLastIndex((byte) => byte !== 0) : 0;
    this.hasWritten = true;
    if (from < 0 || this.file.checksWrites) return this.file.write(offset, bytes);
    const kept = Buffer.from(bytes.subarray(from, this.isNew ? from + 1 : undefined));
    const expected = [offset + BigInt(from), kept] as const;
    const [, isStored] = await Promise.all([
      this.file.write(offset, bytes),
      containsBytes(this.file, expected).catch(ignoreRefusal),
    ]);
    if (!isStored && this.unconfirmed.length < MAX_UNCONFIRMED) this.unconfirmed.push(expected);
  }
}
