import code from '../../generated/strings-kernel.js';
import { loadKernel } from '../kernels/load-kernel.js';

/** Finds runs of printable characters in `bytes`, of which the first `length` are filled. */
export interface RunFinder {
  readonly bytes: Buffer;
  /** How many bytes past the start of a character it may need to see, to judge it. */
  readonly lookahead: number;
  /** The start of the first run of at least `least` characters, or -1. */
  runStart(from: number, length: number, least: number): number;
  /** Where the run that reaches `from` ends, or else the first character at or after `limit`. */
  runEnd(from: number, limit: number, length: number, isStart: boolean): number;
  decode(from: number, to: number): string;
  /** A short cut: passes on, a line each, all the runs that end before `length`, and gives where they ended. */
  copyRuns?(from: number, length: number, least: number, emit: (lines: Uint8Array) => void): number;
}

type Exports = Record<'INPUT' | 'OUTPUT' | 'outputLength', { readonly value: number }> &
  Record<'runStart' | 'runEnd' | 'copyRuns', (...positions: number[]) => number>;

/** The bytes that the printable character at `at` takes, or 0 if there is none. */
export type CharacterSize = (at: number, length: number, isStart: boolean) => number;

export const BUFFER_SIZE = 257 * 1024;

export const isPrintableAscii = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || byte === 9;

/** A finder that goes a character at a time. */
export function steppingFinder(
  bytes: Buffer,
  sizeAt: CharacterSize,
  lookahead: number,
  decode: RunFinder['decode'],
): RunFinder {
  return {
    bytes,
    lookahead,
    decode,
    runStart(from, length, least) {
      for (let start = from; start < length; start++) {
        let count = 0;
        for (let at = start, size; count < least && at < length; at += size, count++) {
          size = sizeAt(at, length, count === 0);
          if (size === 0) break;
        }
        if (count === least) return start;
      }
      return -1;
    },
    runEnd(from, limit, length, isStart) {
      let at = from;
      for (let size = 1; size > 0 && at < limit; at += size)
        size = sizeAt(at, length, isStart && at === from);
      return at;
    },
  };
}

export function plainAsciiFinder(size: number = BUFFER_SIZE): RunFinder {
  const bytes = Buffer.alloc(size);
  const sizeAt: CharacterSize = (at) => Number(isPrintableAscii(bytes[at]!));
  return steppingFinder(bytes, sizeAt, 0, (from, to) => bytes.toString('latin1', from, to));
}

export function asciiFinder(size: number = BUFFER_SIZE): RunFinder {
  const kernel = loadKernel<Exports>(code);
  if (!kernel) return plainAsciiFinder(size);
  const bytes = Buffer.from(kernel.memory.buffer, kernel.INPUT.value, size);
  return {
    bytes,
    lookahead: 0,
    runStart: kernel.runStart,
    runEnd: (from, limit) => kernel.runEnd(from, limit),
    copyRuns(from, length, least, emit) {
      const end = kernel.copyRuns(from, length, least);
      emit(new Uint8Array(kernel.memory.buffer, kernel.OUTPUT.value, kernel.outputLength.value));
      return end;
    },
    decode: (from, to) => bytes.toString('latin1', from, to),
  };
}
