import type { Reader } from './reader.js';
import type { Field } from './field.js';

/**
 * The bytes that fields lie in: the document, a window on it, or decoded bytes. A template's offsets count from
 * `start`. Those of fields count from the start of the reader, as `start` and `end` do.
 */
export class Stream {
  /** The structure that fills it. */
  owner: Field | undefined;

  constructor(
    readonly reader: Reader,
    readonly start: number,
    readonly end: number,
    /** The field whose bytes were decoded to give these. Without one, they are the document's. */
    readonly decodedFrom?: Field,
  ) {}

  get size(): number {
    return this.end - this.start;
  }

  window(start: number, end: number): Stream {
    return new Stream(this.reader, start, end, this.decodedFrom);
  }
}
