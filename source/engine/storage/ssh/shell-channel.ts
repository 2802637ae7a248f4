import { randomBytes } from 'node:crypto';
import { nameOfBytes } from '../../base/text/raw-bytes.js';
import { Channel, type Patience, type StartTransport, type Waiter } from './channel.js';
import { greetingLine, markOf, requestLine, type Steps } from './shell-script.js';

export interface Answer {
  readonly status: number;
  /** What the command printed, errors included. */
  readonly said: string;
}

export interface ShellRequest extends Steps {
  /** The command must read all of it, and no more. */
  readonly input?: Uint8Array;
  /** Gets what the command sends to the link, and whatever a job left running by a login script prints meanwhile. */
  readonly receive?: (bytes: Buffer) => void;
  readonly patience?: Patience;
}

interface ShellWaiter extends Waiter, Pick<ShellRequest, 'receive'> {
  resolve(answer: Answer): void;
  readonly mark: Buffer;
}

const LONGEST_ANSWER = 1 << 20;
const NOTHING = Buffer.alloc(0);

/** Where the bytes end in what may be the start of the mark; their length if they do not. */
function startOfPartial(bytes: Buffer, mark: Buffer): number {
  for (let at = Math.max(0, bytes.length - mark.length + 1); at < bytes.length; at++)
    if (bytes[at] === mark[0] && mark.compare(bytes, at, bytes.length, 0, bytes.length - at) === 0) return at;
  return bytes.length;
}

/** Runs commands in one shell on the far side, which answers them in order. */
export class ShellChannel extends Channel<ShellWaiter> {
  /** Gives the survey of the far side. */
  readonly ready: Promise<Answer>;
  /** Random, so that no file holds an answer's mark. */
  private readonly key = `x${randomBytes(12).toString('hex')}`;
  private undecided: Buffer = NOTHING;

  constructor(start: StartTransport) {
    super(start);
    const receive = (bytes: Buffer): void => this.addNoise(bytes);
    this.ready = this.ask(0, greetingLine(this.key), { receive, patience: 'endless' });
  }

  request(request: ShellRequest): Promise<Answer> {
    const id = this.nextId();
    const line = requestLine(this.key, id, request);
    return this.ask(id, request.input ? Buffer.concat([line, request.input]) : line, request);
  }

  protected take(bytes: Buffer): void {
    let rest = this.undecided.length > 0 ? Buffer.concat([this.undecided, bytes]) : bytes;
    this.undecided = NOTHING;
    for (const [id, waiter] of this.waiters) {
      const { mark } = waiter;
      const found = rest.indexOf(mark);
      const at = found < 0 ? startOfPartial(rest, mark) : found;
      waiter.receive?.(rest.subarray(0, at));
      const end = found < 0 ? -1 : rest.indexOf(0, at);
      if (end < 0) {
        if (rest.length - at > LONGEST_ANSWER) throw new Error('the shell sent a malformed answer');
        if (at < rest.length) this.undecided = Buffer.from(rest.subarray(at));
        return;
      }
      const text = nameOfBytes(rest.subarray(at + mark.length, end));
      waiter.resolve({ status: parseInt(text, 10), said: text.slice(text.indexOf(' ') + 1) });
      this.markAnswered(id);
      rest = rest.subarray(end + 1);
    }
  }

  private ask(
    id: number,
    bytes: Buffer,
    { receive, patience = 'usual' }: Pick<ShellRequest, 'receive' | 'patience'>,
  ): Promise<Answer> {
    const mark = markOf(this.key, id);
    return new Promise((resolve, reject) =>
      this.send(id, bytes, { resolve, reject, mark, receive, patience }),
    );
  }
}
