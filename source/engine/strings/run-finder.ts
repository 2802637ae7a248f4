import code from '../../generated/strings-kernel.js';
import { loadKernel } from '../base/load-kernel.js';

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

/** What a finder that goes a character at a time must know of its encoding. */
interface Stepping extends Pick<RunFinder, 'bytes' | 'lookahead' | 'decode'> {
  /** The fewest bytes in a character. */
  readonly unit: 1 | 2;
  /** A quick test: false if the unit at `at` can be no part of a run. */
  readonly mayBeText: (at: number) => boolean;
  readonly sizeAt: CharacterSize;
}

export function steppingFinder({ unit, mayBeText, sizeAt, ...finder }: Stepping): RunFinder {
  const isRun = (start: number, length: number, least: number): boolean => {
    for (let at = start, count = 0, size; count < least; at += size, count++) {
      size = at < length ? sizeAt(at, length, count === 0) : 0;
      if (size === 0) return false;
    }
    return true;
  };
  return {
    ...finder,
    runStart(from, length, least) {
      // Probing from the far end rules out up to `least` starts at once. Two-byte units have two alignments.
      let [start, other] = [from, unit === 2 ? from + 1 : length];
      while (start + unit * least <= length) {
        let probe = start + unit * (least - 1);
        while (probe >= start && mayBeText(probe)) probe -= unit;
        if (probe < start && isRun(start, length, least)) return start;
        const next = Math.max(probe, start) + unit;
        start = Math.min(next, other);
        other = Math.max(next, other);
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
  const mayBeText = (at: number): boolean => isPrintableAscii(bytes[at]!);
  const decode = (from: number, to: number): string => bytes.toString('latin1', from, to);
  return steppingFinder({
    bytes,
    lookahead: 0,
    decode,
    unit: 1,
    mayBeText,
    sizeAt: (at) => Number(mayBeText(at)),
  });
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
