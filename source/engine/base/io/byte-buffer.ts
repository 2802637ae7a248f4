import type { Sink } from './sink.js';

const CAPACITY = 128 * 1024;
/** Up to this length a loop is faster than making a view to copy from. */
const SHORT = 48;

/** Gathers many short stretches of bytes into few writes. Flush it at the end. */
export class ByteBuffer {
  private readonly bytes = Buffer.allocUnsafe(CAPACITY);
  private readonly view = new DataView(this.bytes.buffer, this.bytes.byteOffset, CAPACITY);
  private length = 0;

  constructor(private readonly sink: Sink) {}

  byte(value: number): void {
    if (this.length === CAPACITY) this.flush();
    this.bytes[this.length++] = value;
  }

  copy(source: Uint8Array, from: number, to: number): void {
    const count = to - from;
    if (this.length + count > CAPACITY) this.flush();
    if (count > CAPACITY) return this.sink(source.subarray(from, to));
    const { bytes, length } = this;
    if (count > SHORT) bytes.set(source.subarray(from, to), length);
    else for (let index = 0; index < count; index++) bytes[length + index] = source[from + index]!;
    this.length += count;
  }

  /** For bytes that are fewer than it holds. */
  all(source: Uint8Array): this {
    const count = source.length;
    if (this.length + count > CAPACITY) this.flush();
    const { bytes, length } = this;
    if (count > SHORT / 4) bytes.set(source, length);
    else for (let index = 0; index < count; index++) bytes[length + index] = source[index]!;
    this.length = length + count;
    return this;
  }

  /** The fastest for a line's worth of bytes. It reads up to three more than it keeps. */
  copyWords(source: DataView, from: number, count: number): void {
    if (this.length + count + 3 > CAPACITY) this.flush();
    const { view, length } = this;
    for (let index = 0; index < count; index += 4)
      view.setInt32(length + index, source.getInt32(from + index, true), true);
    this.length = length + count;
  }

  /** A whole number from 0 up, in decimal. */
  digits(value: number): void {
    if (value > 0x7fffffff) return this.text(String(value));
    if (this.length + 10 > CAPACITY) this.flush();
    let end = this.length + 1;
    for (let rest = value | 0; rest >= 10; rest = (rest / 10) | 0) end++;
    this.length = end;
    const { bytes } = this;
    let rest = value | 0;
    do bytes[--end] = 48 + (rest % 10);
    while ((rest = (rest / 10) | 0) > 0);
  }

  /** The same in hex. */
  hexDigits(value: number): void {
    if (value > 0x7fffffff) return this.text(value.toString(16));
    for (let shift = (31 - Math.clz32(value | 1)) & ~3; shift >= 0; shift -= 4)
      this.byte('0123456789abcdef'.charCodeAt((value >> shift) & 15));
  }

  text(text: string): void {
    const longest = 3 * text.length;
    if (this.length + longest > CAPACITY) this.flush();
    if (longest > CAPACITY) this.sink(text);
    else this.length += this.bytes.write(text, this.length);
  }

  flush(): void {
    const { length } = this;
    this.length = 0;
    if (length > 0) this.sink(this.bytes.subarray(0, length));
  }
}
