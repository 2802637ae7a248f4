import type { Stream } from './reader.js';
import { roomForWindow, SPILL, STEP, type Window } from './window.js';
import { Section, topOfStream } from './zstd-fse.js';
import type { CodeStream } from './zstd-literals.js';

type Place = 'STATE' | 'CODES' | 'TABLE' | 'TREE' | 'LITERALS' | 'BLOCK' | 'WINDOW';

interface Exports extends Record<Place, { readonly value: number }> {
  readonly memory: WebAssembly.Memory;
  decodeLiterals(share: number, count: number): void;
  useTable(alphabet: number, size: number): void;
  decodeSequences(count: number, bit: number, floor: number): boolean;
  execute(count: number, literals: number, at: number, stop: number, reach: number, roundEnd: number): number;
}

interface BlockOfSequences {
  readonly section: Section;
  readonly count: number;
  readonly tables: readonly Int32Array[];
  readonly codes: Int32Array;
  readonly recent: Int32Array;
}

const PAGE = 0x10000;

/** The next frame uses it again. Its memory cannot shrink, so it is not kept from the garbage collector. */
let idle: WeakRef<Exports> | undefined;

/** The loops of assembly/zstd.ts, for one frame. The window lies in their memory, whose pages cost nothing until written. */
export class Kernel {
  readonly window: Uint8Array;
  readonly literals: Uint8Array;
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  private readonly view: DataView;

  private constructor(
    private readonly exports: Exports,
    room: number,
  ) {
    const { memory, WINDOW, LITERALS } = exports;
    const lacking = WINDOW.value + room - memory.buffer.byteLength;
    if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE));
    const { buffer } = memory;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.view = new DataView(buffer);
    this.window = new Uint8Array(buffer, WINDOW.value, room);
    this.literals = new Uint8Array(buffer, LITERALS.value, STEP + SPILL);
  }

  /** Undefined where it cannot run, or cannot have so much memory. */
  static borrow(stream: Stream, windowSize: number): Kernel | undefined {
    const exports = idle?.deref() ?? (stream.startKernel() as Exports | undefined);
    idle = undefined;
    try {
      return exports && new Kernel(exports, roomForWindow(windowSize));
    } catch {
      return undefined;
    }
  }

  giveBack(): void {
    idle = new WeakRef(this.exports);
  }

  load(block: Uint8Array): Section {
    const start = this.exports.BLOCK.value;
    this.bytes.set(block, start);
    return new Section(this.view, start, start + block.length);
  }

  /** Advances four streams to within a few codes of their ends. */
  decodeLiterals(tree: Uint16Array, streams: readonly CodeStream[]): void {
    const { exports, words } = this;
    const state = exports.STATE.value >> 2;
    const count = Math.max(0, streams[3]!.end - streams[3]!.at) & ~3;
    this.bytes.set(new Uint8Array(tree.buffer), exports.TREE.value);
    streams.forEach(({ bit }, index) => (words[state + index] = bit));
    exports.decodeLiterals(streams[1]!.at, count);
    streams.forEach((stream, index) => {
      stream.bit = words[state + index]!;
      stream.at += count;
    });
  }

  /** Gives where the output ends, and how many literals were used. Undefined if the block is not sound. */
  execute(
    { section, count, tables, codes, recent }: BlockOfSequences,
    literals: number,
    { at, reach, roundEnd }: Window,
    stop: number,
  ): [number, number] | undefined {
    const { exports, words } = this;
    const state = exports.STATE.value >> 2;
    words.set(codes, exports.CODES.value >> 2);
    tables.forEach((table, alphabet) => {
      words.set(table, exports.TABLE.value >> 2);
      exports.useTable(alphabet, table.length);
    });
    words.set(recent, state);
    const top = topOfStream(section.view, section.at, section.end);
    if (!exports.decodeSequences(count, top, section.at * 8)) return undefined;
    const end = exports.execute(count, literals, at, stop, reach, roundEnd);
    if (end < 0) return undefined;
    recent.set(words.subarray(state, state + 3));
    return [end, words[state + 3]!];
  }
}
