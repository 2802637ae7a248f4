// What expressions work on.
import type { Field } from './field.js';
import type { Stream } from './stream.js';
import { DataMismatch } from '../interruptions.js';
import { VALUE_SIZE_LIMIT } from '../limits.js';

const COMPARED_AT_A_TIME = 64 * 1024;

/** Bytes of any length, which are read only as far as they are needed. */
export class ByteString {
  constructor(
    readonly length: number,
    /** The caller must not write to them. */
    readonly read: (start: number, length: number) => Buffer,
  ) {}

  static of(bytes: Buffer): ByteString {
    return new ByteString(bytes.length, (start, length) => bytes.subarray(start, start + length));
  }

  /** The first bytes, up to `limit`. */
  head(limit: number): Buffer {
    return this.read(0, Math.min(this.length, limit));
  }

  whole(): Buffer {
    if (this.length <= VALUE_SIZE_LIMIT) return this.read(0, this.length);
    throw new DataMismatch(
      `a value of ${this.length} bytes passes the limit of ${VALUE_SIZE_LIMIT >> 20} MiB`,
    );
  }

  /** Negative, zero or positive, as a dictionary would order them. */
  compare(other: ByteString): number {
    const shared = Math.min(this.length, other.length);
    for (let start = 0; start < shared; start += COMPARED_AT_A_TIME) {
      const length = Math.min(COMPARED_AT_A_TIME, shared - start);
      const order = this.read(start, length).compare(other.read(start, length));
      if (order !== 0) return order;
    }
    return this.length - other.length;
  }
}

/** What a field without fields holds. Integers are bigints, and floats numbers. */
export type PlainValue = bigint | number | boolean | string | ByteString;

/** Null stands for a field that is not there. */
export type Value = PlainValue | Field | Stream | readonly Value[] | null;

export const isList = (value: Value): value is readonly Value[] => Array.isArray(value);
