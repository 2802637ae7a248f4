import { Emitter } from '../../base/emitter.js';
import { describeError } from '../../base/errors.js';
import {
  encodePacket,
  PacketSplitter,
  Reply,
  Request,
  Status,
  type Field,
  type PacketReader,
} from './sftp-packet.js';
import type { Transport, TransportListener } from './ssh-process.js';

/** The server said no. The connection is still good. */
export class SftpRefusal extends Error {
  constructor(
    readonly status: number,
    text: string,
  ) {
    // OpenSSH says no more than "Failure" for most errors.
    super(
      status === Status.failure && /^(failure)?$/i.test(text)
        ? 'the server reports a failure, such as a full disk'
        : text.toLowerCase().replace(/^no such file$/, '$& or directory') || `SFTP error ${status}`,
    );
  }
}

export class ConnectionLost extends Error {}

/** For `catch`, where the work can do without what the server refuses. */
export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof SftpRefusal) return undefined;
  throw error;
}

interface Waiter {
  resolve(reply: PacketReader): void;
  reject(error: Error): void;
  /** The type of reply that stands for success. */
  readonly expected: number;
  /** The server may take any time over it. */
  readonly hasNoTimeout: boolean;
}

const VERSION = 3;
const UNEXPECTED_REPLY = 'the server sent a reply that fits no request';
const SILENCE_SECONDS = 60;

/** Matches replies to requests, any number of which may be on their way at once. */
export class SftpChannel {
  /** Fires once, when the connection ends for whatever reason. */
  readonly ended = new Emitter();
  /** Each as its name, a space and its version. */
  readonly extensions = new Set<string>();
  lost: ConnectionLost | undefined;
  /** Settles when the server has answered, after any password has been typed. */
  readonly ready: Promise<void>;
  private readonly transport: Transport;
  private readonly splitter = new PacketSplitter();
  /** By request number. The greeting has none, and waits under 0. */
  private readonly waiters = new Map<number, Waiter>();
  private lastId = 0;
  private watchdog: NodeJS.Timeout | undefined;

  constructor(start: (listener: TransportListener) => Transport) {
    this.transport = start({ received: (bytes) => this.receive(bytes), closed: (why) => this.close(why) });
    this.ready = this.send(0, encodePacket(Request.init, [VERSION]), Reply.version, true).then((reply) => {
      while (!reply.atEnd) this.extensions.add(`${reply.text()} ${reply.text()}`);
    });
  }

  /** Gives the reply after its number. Any status but "ok" is thrown as an `SftpRefusal`. */
  request(
    type: number,
    fields: readonly Field[],
    expected: number = Reply.status,
    hasNoTimeout: boolean = false,
  ): Promise<PacketReader> {
    const id = (this.lastId = (this.lastId % 0xffff_ffff) + 1);
    return this.send(id, encodePacket(type, [id, ...fields]), expected, hasNoTimeout);
  }

  close(reason: string = 'the connection was closed'): void {
    if (this.lost) return;
    this.lost = new ConnectionLost(reason);
    clearTimeout(this.watchdog);
    this.transport.close();
    for (const waiter of this.waiters.values()) waiter.reject(this.lost);
    this.waiters.clear();
    this.ended.emit();
  }

  private send(
    id: number,
    packet: Uint8Array,
    expected: number,
    hasNoTimeout: boolean,
  ): Promise<PacketReader> {
    if (this.lost) return Promise.reject(this.lost);
    if (this.waiters.size === 0) {
      this.transport.keepProgramAlive(true);
      this.watchdog = setTimeout(() => this.noticeSilence(), SILENCE_SECONDS * 1000);
    }
    return new Promise((resolve, reject) => {
      this.waiters.set(id, { resolve, reject, expected, hasNoTimeout });
      this.transport.send(packet);
    });
  }

  private noticeSilence(): void {
    if ([...this.waiters.values()].some((waiter) => waiter.hasNoTimeout)) this.watchdog?.refresh();
    else this.close(`the server has not answered for ${SILENCE_SECONDS} seconds`);
  }

  private receive(bytes: Buffer): void {
    try {
      for (const packet of this.splitter.push(bytes)) this.deliver(packet);
    } catch (error) {
      return this.close(describeError(error));
    }
    if (this.waiters.size > 0) return void this.watchdog?.refresh();
    clearTimeout(this.watchdog);
    this.transport.keepProgramAlive(false);
  }

  /** Throws at a reply that breaks the protocol, after which no other can be trusted. */
  private deliver(packet: PacketReader): void {
    const number = packet.number();
    const isGreeting = packet.type === Reply.version;
    if (isGreeting && number !== VERSION) throw new Error(`the server speaks SFTP ${number}, not ${VERSION}`);
    const id = isGreeting ? 0 : number;
    const waiter = this.waiters.get(id);
    if (!waiter) throw new Error(UNEXPECTED_REPLY);
    const status = packet.type === Reply.status ? packet.number() : Status.ok;
    if (status !== Status.ok) waiter.reject(new SftpRefusal(status, packet.atEnd ? '' : packet.text()));
    else if (packet.type === waiter.expected) waiter.resolve(packet);
    else throw new Error(UNEXPECTED_REPLY);
    this.waiters.delete(id);
  }
}
