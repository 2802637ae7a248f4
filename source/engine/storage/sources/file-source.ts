import { describeError, UnreadableError } from '../../base/errors.js';
import { rangeAt } from '../../base/range.js';
import type { ByteSource } from '../../document/byte-source.js';
import { readAt } from '../positional-io.js';
import type { KeptDescriptor } from './kept-descriptor.js';

/** The first `size` bytes behind an open descriptor. */
export class FileSource implements ByteSource {
  constructor(
    private readonly file: number | KeptDescriptor,
    readonly size: bigint,
  ) {}

  get descriptor(): number {
    return typeof this.file === 'number' ? this.file : this.file.number;
  }

  read(offset: bigint, target: Uint8Array): void {
    let count: number;
    try {
      count = readAt(this.descriptor, offset, target);
    } catch (error) {
      throw new UnreadableError(rangeAt(offset, target.length), describeError(error));
    }
    if (count < target.length) {
      throw new UnreadableError({ start: offset + BigInt(count), end: this.size }, 'the file was truncated');
    }
  }
}
