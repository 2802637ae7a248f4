// The private streams that dialogs are rendered with. Both work synchronously.
import { EventEmitter } from 'node:events';

const nothing = (): void => undefined;

/** Ink's standard input. Nothing reaches it but what `write` is given. */
export class InkInput extends EventEmitter {
  readonly isTTY = true;
  readonly setRawMode = nothing;
  readonly setEncoding = nothing;
  readonly ref = nothing;
  readonly unref = nothing;
  private unread: string | null = null;

  write(keys: string): void {
    this.unread = keys;
    this.emit('readable');
  }

  read(): string | null {
    const { unread } = this;
    this.unread = null;
    return unread;
  }
}

/** Ink's standard output. It keeps the last frame. */
export class InkOutput extends EventEmitter {
  columns = 1;
  frame = '';

  write(frame: string): void {
    this.frame = frame;
  }
}
