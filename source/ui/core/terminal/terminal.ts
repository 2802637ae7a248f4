import type { SocketConstructorOpts } from 'node:net';
import { isatty, ReadStream, WriteStream } from 'node:tty';
import { Emitter } from '../../../engine/base/emitter.js';
import { errorCode, HexinkError } from '../../../engine/base/errors.js';
import { closeSync, constants } from '../../../engine/base/io/files.js';
import type { Dialect } from '../../../engine/base/text/terminal-dialect.js';
import { openTerminal, writeToTerminal } from '../../../engine/storage/terminal-device.js';
import type { Size } from '../cells/canvas.js';
import { ALT_MODE_OFF, ALT_MODE_ON, ASK_ALT_MODE, MODES, MOUSE_OFF, MOUSE_ON } from './modes.js';

const READ_SIZE = 64 * 1024;
const RETRY_MS = 5;
const LEAVE_PATIENCE_MS = 2000;

function openOwnTerminal(flags: number): number {
  const descriptor = openTerminal(['controlling'], flags);
  if (descriptor !== undefined) return descriptor;
  throw new HexinkError('there is no terminal to edit in; use --batch');
}

/** The user's terminal, even where standard input and output are a pipeline's. */
export class Terminal {
  /** The bytes are valid only during the call. */
  readonly received = new Emitter<Buffer>();
  /** Fires when all that was written has been taken. */
  readonly drained = new Emitter();
  /** Another program has it for a while. */
  isLent = false;
  readonly hungUp = new Emitter();
  isEntered = false;
  private readonly input: ReadStream;
  private readonly output: number;
  private backlog: Buffer | undefined;
  private mouseIsOn = false;
  private altMode: 'untouched' | 'set by us' | 'set already' = 'untouched';

  constructor(private readonly dialect: Dialect) {
    // With `onread`, a key skips the machinery of streams.
    const buffer = Buffer.allocUnsafeSlow(READ_SIZE);
    const callback = (length: number): boolean => (this.received.emit(buffer.subarray(0, length)), true);
    this.input = new ReadStream(isatty(0) ? 0 : openOwnTerminal(constants.O_RDONLY), {
      onread: { buffer, callback },
    } as SocketConstructorOpts);
    // A descriptor of our own can be non-blocking, so that a stalled line never stalls the editor.
    const flags = constants.O_WRONLY | constants.O_NONBLOCK;
    this.output = isatty(1) ? (openTerminal(['output', 'controlling'], flags) ?? 1) : openOwnTerminal(flags);
    for (const event of ['end', 'error']) this.input.on(event, () => this.hungUp.emit());
  }

  /** True while the line is too slow for what was last written. */
  get isBehind(): boolean {
    return this.backlog !== undefined;
  }

  /** Only a new stream asks the terminal afresh. */
  measure(): Size {
    const descriptor = openTerminal(
      isatty(1) ? ['output', 'controlling'] : ['controlling'],
      constants.O_WRONLY,
    );
    const stream =
      descriptor !== undefined && isatty(descriptor) ? new WriteStream(descriptor) : process.stdout;
    const size = { width: Math.min(stream.columns || 80, 2000), height: Math.min(stream.rows || 24, 1000) };
    if (stream !== process.stdout) stream.destroy();
    if (descriptor !== undefined && isatty(descriptor)) closeSync(descriptor);
    return size;
  }

  enter(): void {
    // After a stop, the shell has reset the modes behind Node's back.
    this.input.setRawMode(false).setRawMode(true).resume();
    if (!this.isEntered)
      this.write(MODES[this.dialect].enter + (this.altMode === 'set by us' ? ALT_MODE_ON : ''));
    this.isEntered = true;
  }

  /** Call once the run waits for keys: the terminal's answer must not come after it has ended. */
  setAltMode(): void {
    if (this.altMode !== 'untouched' || this.dialect !== 'xterm' || !this.isEntered) return;
    this.altMode = 'set by us';
    this.write(ASK_ALT_MODE + ALT_MODE_ON);
  }

  /** The terminal says that it had that mode before, so it keeps it. */
  keepAltMode(): void {
    this.altMode = 'set already';
  }

  /** Gives the terminal back as it was found. It is safe to call at any time, and more than once. */
  leave(): void {
    if (!this.isEntered) return;
    this.isEntered = this.mouseIsOn = false;
    this.write((this.altMode === 'set by us' ? ALT_MODE_OFF : '') + MODES[this.dialect].leave);
    const pause = new Int32Array(new SharedArrayBuffer(4));
    for (const end = Date.now() + LEAVE_PATIENCE_MS; this.backlog && Date.now() < end; this.flush()) {
      Atomics.wait(pause, 0, 0, RETRY_MS);
    }
    this.input.setRawMode(false).pause();
  }

  setMouse(on: boolean): void {
    if (on !== this.mouseIsOn && this.dialect === 'xterm') this.write(on ? MOUSE_ON : MOUSE_OFF);
    this.mouseIsOn = on;
  }

  write(text: string): void {
    const wasBehind = this.isBehind;
    this.backlog = this.backlog ? Buffer.concat([this.backlog, Buffer.from(text)]) : Buffer.from(text);
    if (!wasBehind && !this.flush()) this.retryLater();
  }

  private retryLater(): void {
    setTimeout(() => (this.flush() ? this.drained.emit() : this.retryLater()), RETRY_MS);
  }

  private flush(): boolean {
    try {
      while (this.backlog?.length)
        this.backlog = this.backlog.subarray(writeToTerminal(this.output, this.backlog));
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') return false;
      setImmediate(() => this.hungUp.emit());
    }
    this.backlog = undefined;
    return true;
  }
}
