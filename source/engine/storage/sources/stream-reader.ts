import type { Socket } from 'node:net';
import { errorCode, wrapError } from '../../base/errors.js';
import { pathOfDevice } from '../descriptor-path.js';
import { closeSync, constants, fstatSync, openSync, readSync } from '../system-calls.js';

const CHUNK = 256 * 1024;
const POLL_MS = 20;

/**
 * Reads a pipe, a character device or a file from front to back. It never blocks, not even a thread of the
 * pool: Node would wait for that thread at exit, for as long as the other end stays silent.
 */
export class StreamReader {
  private readonly buffer = new Uint8Array(CHUNK);
  /** Waits for a pipe to have data, which the event loop cannot do for other descriptors. */
  private socket: Socket | undefined;
  private deliver: ((result: number | Error) => void) | undefined;
  private ended = false;
  private closed = false;
  /** A named pipe reads as ended until its first writer has come, unless it is waited for. */
  private mustWait = false;

  private constructor(
    private readonly descriptor: number,
    private readonly name: string,
    private readonly isOwn: boolean,
  ) {}

  static async open(path: string, name: string, inherited?: number): Promise<StreamReader> {
    try {
      // An inherited terminal is opened afresh, as it must stay blocking for whoever shares it.
      const ownPath =
        inherited === undefined ? path : fstatSync(inherited).isCharacterDevice() && pathOfDevice(inherited);
      const flags = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY;
      const descriptor = typeof ownPath === 'string' ? openSync(ownPath, flags) : inherited!;
      const reader = new StreamReader(descriptor, name, descriptor !== inherited);
      const status = fstatSync(descriptor);
      if (status.isFIFO() || status.isSocket()) await reader.attachSocket();
      return reader;
    } catch (error) {
      throw wrapError(`cannot open ${name}`, error);
    }
  }

  /** The next bytes, valid until the next call. Empty at the end, and once the reader is closed. There may be more than `limit`. */
  async read(limit: number = CHUNK): Promise<Uint8Array> {
    try {
      let count = this.mustWait ? undefined : this.readNow(limit);
      while (count === undefined) count = await this.readLater(limit);
      this.mustWait = false;
      return this.buffer.subarray(0, count);
    } catch (error) {
      throw wrapError(`cannot read ${this.name}`, error);
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = this.ended = true;
    this.deliver?.(0);
    if (this.socket) this.socket.destroy();
    else if (this.isOwn) closeSync(this.descriptor);
  }

  private readNow(limit: number): number | undefined {
    if (this.ended) return 0;
    try {
      return readSync(this.descriptor, this.buffer, 0, Math.min(limit, CHUNK), null);
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') return undefined;
      // A raw disk of macOS or a BSD gives only whole sectors.
      if (errorCode(error) === 'EINVAL' && limit < CHUNK) return this.readNow(CHUNK);
      throw error;
    }
  }

  /** A pipe may give more than `limit` bytes here. */
  private async readLater(limit: number): Promise<number | undefined> {
    if (this.ended) return 0;
    if (!this.socket) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      return this.readNow(limit);
    }
    const arrival = new Promise<number | Error>((resolve) => (this.deliver = resolve));
    this.socket.resume();
    const result = await arrival;
    if (result instanceof Error) throw result;
    return result;
  }

  private async attachSocket(): Promise<void> {
    const { Socket } = await import('node:net');
    const callback = (count: number): boolean => {
      this.deliver?.(count);
      return false;
    };
    const finish = (result: number | Error): void => {
      this.ended = true;
      this.deliver?.(result);
    };
    const options = { fd: this.descriptor, writable: false, onread: { buffer: this.buffer, callback } };
    this.socket = new Socket(options).pause();
    this.socket.on('end', () => finish(0)).on('error', finish);
    this.mustWait = true;
  }
}
