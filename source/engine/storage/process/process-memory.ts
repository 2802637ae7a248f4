import { errorCode, HexinkError, UnreadableError } from '../../base/errors.js';
import { MAX_SIZE, max, min } from '../../base/range.js';
import { formatOffset } from '../../base/text/format.js';
import { toPosition } from '../positional-io.js';
import type { SaveTarget } from '../save/save-target.js';
import { readSync, writeSync } from '../system-calls.js';
import type { Mappings } from './mappings.js';

const PAGE = 4096n;

interface Stretch {
  readonly offset: bigint;
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

/** The memory of a running process, through /proc/PID/mem, with its mappings end to end. */
export class ProcessMemory implements SaveTarget {
  constructor(
    readonly name: string,
    private readonly descriptor: number,
    readonly mappings: Mappings,
  ) {}

  /** Also true after an `exec`. The kernel then reads 0 bytes, whereas an unreadable page gives an error. */
  get hasEnded(): boolean {
    try {
      return readSync(this.descriptor, new Uint8Array(1), 0, 1, this.mappings.toAddress(0n)) === 0;
    } catch {
      return false;
    }
  }

  currentSize(): bigint {
    return this.mappings.size;
  }

  read(offset: bigint, target: Uint8Array): void {
    for (const stretch of this.stretches(offset, target)) {
      for (let done = 0; done < stretch.bytes.length;) done += this.readSome(stretch, done);
    }
  }

  write(offset: bigint, source: Uint8Array): void {
    for (const { address, bytes } of this.stretches(offset, source)) {
      for (let done = 0; done < bytes.length;)
        done += this.writeSome(address + BigInt(done), bytes.subarray(done));
    }
  }

  sync(): void {
    // A write to memory takes effect at once.
  }

  private readSome({ offset, address, bytes }: Stretch, done: number): number {
    const [start, at] = [offset + BigInt(done), address + BigInt(done)];
    let count: number;
    try {
      count = readSync(this.descriptor, bytes, done, bytes.length - done, at);
    } catch {
      const reason = `the page at ${formatOffset(at)} is closed, or no longer mapped`;
      throw new UnreadableError({ start, end: start + PAGE - (at % PAGE) }, reason);
    }
    if (count === 0) throw new UnreadableError({ start, end: MAX_SIZE }, 'the process has ended');
    return count;
  }

  /** The kernel takes nothing, and reports no error, once the process has ended. */
  private writeSome(address: bigint, bytes: Uint8Array): number {
    try {
      const count = writeSync(this.descriptor, bytes, 0, bytes.length, toPosition(address));
      if (count > 0) return count;
    } catch (error) {
      if (errorCode(error) !== 'EIO') throw error;
    }
    throw new HexinkError(
      `cannot save ${this.name}: the memory at ${formatOffset(address)} cannot be written`,
    );
  }

  private *stretches(start: bigint, bytes: Uint8Array): Generator<Stretch> {
    const end = start + BigInt(bytes.length);
    for (const mapping of this.mappings.within(start, end)) {
      const [from, to] = [max(start, mapping.offset), min(end, mapping.offset + mapping.size)];
      const address = mapping.address + from - mapping.offset;
      yield { offset: from, address, bytes: bytes.subarray(Number(from - start), Number(to - start)) };
    }
  }
}
