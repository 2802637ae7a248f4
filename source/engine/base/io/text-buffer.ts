import type { Sink } from './sink.js';

const FLUSH_AT = 64 * 1024;

/** Gathers many short lines into few writes. Flush it at the end. */
export class TextBuffer {
  private text = '';

  constructor(private readonly sink: Sink) {}

  write(text: string): void {
    this.text += text;
    if (this.text.length >= FLUSH_AT) this.flush();
  }

  /** Passes a chunk straight on, after what has been gathered. */
  writeThrough(chunk: Uint8Array | string): void {
    this.flush();
    this.sink(chunk);
  }

  flush(): void {
    const { text } = this;
    this.text = '';
    if (text) this.sink(text);
  }
}
