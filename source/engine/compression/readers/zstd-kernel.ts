// Calls the loops of assembly/zstd.ts.
import { MARGIN, type Input } from './input.js';
import type { Kernel, Places } from './kernel.js';
import { viewOf } from './reader.js';
import type { Window } from './window.js';
import { Section, topOfStream, type Distribution } from './zstd-fse.js';
import type { CodeStream } from './zstd-literals.js';

export interface ZstdExports extends Places<'STATE' | 'CODES' | 'NUMBERS' | 'TREE' | 'LITERALS' | 'BLOCK'> {
  decodeLiterals(share: number, count: number): void;
  useTree(symbols: number, depth: number): void;
  useTable(alphabet: number, symbols: number, log: number): void;
  decodeSequences(count: number, bit: number, floor: number): boolean;
  execute(count: number, literals: number, at: number, stop: number, reach: number, roundEnd: number): number;
}

export type ZstdKernel = Kernel<ZstdExports>;

/** Copies the block that was just read. A damaged one reads its margins too. */
export function loadBlock({ exports, bytes }: ZstdKernel, input: Input, size: number): Section {
  const start = exports.BLOCK.value;
  bytes.set(input.bytes.subarray(input.at - size - MARGIN, input.at + MARGIN), start - MARGIN);
  return new Section(viewOf(bytes), start, start + size);
}

export function useTree(
  { exports, bytes, words }: ZstdKernel,
  weights: readonly number[],
  depth: number,
): Uint16Array {
  words.set(weights, exports.NUMBERS.value >> 2);
  exports.useTree(weights.length, depth);
  return new Uint16Array(bytes.buffer, exports.TREE.value);
}

/** Advances four streams to within a few codes of their ends. */
export function decodeLiterals({ exports, words }: ZstdKernel, streams: readonly CodeStream[]): void {
  const state = exports.STATE.value >> 2;
  const count = (streams[3]!.end - streams[3]!.at) & ~3;
  streams.forEach(({ bit }, index) => (words[state + index] = bit));
  exports.decodeLiterals(streams[1]!.at, count);
  streams.forEach((stream, index) => {
    stream.bit = words[state + index]!;
    stream.at += count;
  });
}

export function useTable(
  { exports, words }: ZstdKernel,
  alphabet: number,
  { log, counts }: Distribution,
): void {
  words.set(counts, exports.NUMBERS.value >> 2);
  exports.useTable(alphabet, counts.length, log);
}

/** Gives where the output ends, and how many literals were used. Undefined if the block is not sound. */
export function executeSequences(
  { exports, words }: ZstdKernel,
  section: Section,
  count: number,
  recent: Int32Array,
  literals: number,
  { at, reach, roundEnd }: Window,
  stop: number,
): [number, number] | undefined {
  const state = exports.STATE.value >> 2;
  words.set(recent, state);
  const top = topOfStream(section.view, section.at, section.end);
  if (!exports.decodeSequences(count, top, section.at * 8)) return undefined;
  const end = exports.execute(count, literals, at, stop, reach, roundEnd);
  if (end < 0) return undefined;
  recent.set(words.subarray(state, state + 3));
  return [end, words[state + 3]!];
}
