import { Channel, type Patience, type StartTransport, type Waiter } from './channel.js';
import { Refusal, UNEXPLAINED_FAILURE } from './remote-client.js';
import { encodePacket, Reply, Request, Status, type Field, type PacketReader } from './sftp-packet.js';
import { PacketSplitter } from './sftp-splitter.js';

/** The type of reply that stands for success; or where the bytes of a read go, whose reply then holds only their count. */
type Expected = number | Uint8Array;

interface SftpWaiter extends Waiter {
  resolve(reply: PacketReader): void;
  readonly expected: Expected;
}

const VERSION = 3;
/** A server ignores the extension. A login that runs a shell in its place, whatever is asked for, reads it and ends. */
const GREETING = encodePacket(Request.init, [VERSION, 'probe@hexink', '\nexit\n']);
/** The start of the answer: the top of its length, the rest of that, and its type and the top of its version. */
const ANSWER_START = /\0\0[^]{2}\x02\0\0\0/;
const ANSWER_START_LENGTH = 8;
const UNEXPECTED_REPLY = 'the server sent a reply that fits no request';
const REFUSALS: Readonly<Record<number, Refusal['kind']>> = {
  [Status.endOfFile]: 'end',
  [Status.noSuchFile]: 'absent',
  [Status.permissionDenied]: 'denied',
  [Status.failure]: 'failure',
};

function refusalOf(status: number, text: string): Refusal {
  // OpenSSH says no more than "Failure" for most errors.
  const message =
    status === Status.failure && /^(failure)?$/i.test(text)
      ? UNEXPLAINED_FAILURE
      : text.toLowerCase().replace(/^no such file$/, '$& or directory') || `SFTP error ${status}`;
  return new Refusal(message, REFUSALS[status] ?? 'other');
}

/** Matches SFTP's replies to its requests. */
export class SftpChannel extends Channel<SftpWaiter> {
  /** Each as its name, a space and its version. */
  readonly extensions = new Set<string>();
  readonly ready: Promise<void>;
  private readonly splitter = new PacketSplitter((id) => {
    const expected = this.waiters.get(id)?.expected;
    if (expected instanceof Uint8Array) return expected;
    throw new Error(UNEXPECTED_REPLY);
  });
  /** What may be the start of the answer to the greeting, until that has been found. */
  private undecided: Buffer | undefined = Buffer.alloc(0);

  constructor(start: StartTransport) {
    super(start);
    this.ready = this.ask(0, GREETING, Reply.version, 'endless').then((reply) => {
      while (!reply.atEnd) this.extensions.add(`${reply.text()} ${reply.text()}`);
    });
  }

  /** Gives the reply after its number. Any status but "ok" is thrown as a `Refusal`. */
  request(
    type: number,
    fields: readonly Field[],
    expected: Expected = Reply.status,
    patience: Patience = 'usual',
  ): Promise<PacketReader> {
    const id = this.nextId();
    return this.ask(id, encodePacket(type, [id, ...fields]), expected, patience);
  }

  protected take(bytes: Buffer): void {
    const packets = this.undecided ? this.skipNoise(Buffer.concat([this.undecided, bytes])) : bytes;
    for (const packet of packets ? this.splitter.push(packets) : []) this.deliver(packet);
  }

  private ask(id: number, packet: Uint8Array, expected: Expected, patience: Patience): Promise<PacketReader> {
    return new Promise((resolve, reject) => this.send(id, packet, { resolve, reject, expected, patience }));
  }

  private skipNoise(bytes: Buffer): Buffer | undefined {
    const found = bytes.toString('latin1').search(ANSWER_START);
    const doubtful = bytes.indexOf(0, Math.max(0, bytes.length - ANSWER_START_LENGTH + 1));
    const end = found >= 0 ? found : doubtful >= 0 ? doubtful : bytes.length;
    this.addNoise(bytes.subarray(0, end));
    this.undecided = found < 0 ? bytes.subarray(end) : undefined;
    return found < 0 ? undefined : bytes.subarray(end);
  }

  private deliver(packet: PacketReader): void {
    const number = packet.number();
    const isGreeting = packet.type === Reply.version;
    if (isGreeting && number !== VERSION) throw new Error(`the server speaks SFTP ${number}, not ${VERSION}`);
    const id = isGreeting ? 0 : number;
    const waiter = this.waiters.get(id);
    if (!waiter) throw new Error(UNEXPECTED_REPLY);
    const status = packet.type === Reply.status ? packet.number() : Status.ok;
    if (status !== Status.ok) waiter.reject(refusalOf(status, packet.atEnd ? '' : packet.text()));
    else if (packet.type === (typeof waiter.expected === 'number' ? waiter.expected : Reply.data))
      waiter.resolve(packet);
    else throw new Error(UNEXPECTED_REPLY);
    this.markAnswered(id);
  }
}
