import { Emitter } from '../../base/emitter.js';
import { describeError } from '../../base/errors.js';
import type { Transport, TransportListener } from './ssh-process.js';

export class ConnectionLost extends Error {
  constructor(
    readonly reason: string,
    hadAnswered: boolean = false,
  ) {
    super(hadAnswered ? `lost the connection${reason === CLOSED ? '' : ` (${reason})`}` : reason);
  }
}

/** `endless`: the server may take any time over it. `unawaited`: the program may end before the answer. */
export type Patience = 'usual' | 'endless' | 'unawaited';

export interface Waiter {
  reject(error: Error): void;
  readonly patience: Patience;
}

export const CLOSED = 'the connection was closed';

export type StartTransport = (listener: TransportListener) => Transport;

const SILENCE_SECONDS = 60;
const KEPT_NOISE = 2048;

/** A connection with any number of requests on their way at once. The first, number 0, is the greeting. */
export abstract class Channel<W extends Waiter = Waiter> {
  /** Fires once, when the connection ends for whatever reason. */
  readonly ended = new Emitter();
  /** Fires for whatever comes before the answer to the greeting: the text of a login script, or of no shell at all. */
  readonly heardNoise = new Emitter();
  /** The end of that text. */
  noise = '';
  lost: ConnectionLost | undefined;
  /** How many requests have been answered. */
  answered = 0;
  /** Settles when the server has answered the greeting, after any password has been typed. */
  abstract readonly ready: Promise<unknown>;
  /** By request number, oldest first. */
  protected readonly waiters = new Map<number, W>();
  private readonly transport: Transport;
  private lastId = 0;
  private awaited = 0;
  private watchdog: NodeJS.Timeout | undefined;

  constructor(start: StartTransport) {
    this.transport = start({ received: (bytes) => this.receive(bytes), closed: (why) => this.close(why) });
  }

  get isWaiting(): boolean {
    return this.awaited > 0;
  }

  close(reason: string = CLOSED): void {
    if (this.lost) return;
    this.lost = new ConnectionLost(reason.replace(/\.$/, ''), this.answered > 0);
    clearTimeout(this.watchdog);
    this.transport.close();
    for (const waiter of this.waiters.values()) waiter.reject(this.lost);
    this.waiters.clear();
    this.ended.emit();
  }

  /** Hands out the answers that these bytes complete. It throws at what breaks the protocol, which ends the connection. */
  protected abstract take(bytes: Buffer): void;

  protected nextId(): number {
    return (this.lastId = (this.lastId % 0xffff_ffff) + 1);
  }

  protected send(id: number, request: Uint8Array, waiter: W): void {
    if (this.lost) return waiter.reject(this.lost);
    if (waiter.patience !== 'unawaited' && this.awaited++ === 0) {
      this.transport.keepProgramAlive(true);
      this.watchdog = setTimeout(() => this.noticeSilence(), SILENCE_SECONDS * 1000);
    }
    this.waiters.set(id, waiter);
    this.transport.send(request);
  }

  protected markAnswered(id: number): void {
    const { patience } = this.waiters.get(id)!;
    this.waiters.delete(id);
    this.answered++;
    if (patience === 'unawaited' || --this.awaited > 0) return;
    clearTimeout(this.watchdog);
    this.transport.keepProgramAlive(false);
  }

  protected addNoise(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.noise = (this.noise + bytes.toString()).slice(-KEPT_NOISE);
    this.heardNoise.emit();
  }

  private noticeSilence(): void {
    if ([...this.waiters.values()].some(({ patience }) => patience === 'endless')) this.watchdog?.refresh();
    else this.close(`the server has not answered for ${SILENCE_SECONDS} seconds`);
  }

  private receive(bytes: Buffer): void {
    try {
      this.take(bytes);
    } catch (error) {
      return this.close(describeError(error));
    }
    if (this.awaited > 0) this.watchdog?.refresh();
  }
}
