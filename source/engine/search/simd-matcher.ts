import kernelCode from '../../generated/search-kernel.js';
import { loadKernel } from '../base/load-kernel.js';
import { encodeNumber, type NumberType } from '../base/values/number-types.js';
import type { KernelTest } from './helper-task.js';
import type { Matcher, Window } from './matcher.js';
import {
  fixedLength,
  isSpelledRight,
  type BytePattern,
  type FixedPattern,
  type RangePattern,
} from './pattern.js';
import { windowStep, type Hits, type Query } from './query.js';

/** See assembly/search.ts. */
type Kernel = Record<'prepare' | Finder[0], (...args: (number | boolean)[]) => number> & {
  readonly memory: WebAssembly.Memory;
};

/** A function of the kernel, and its arguments after `from` and `to`. */
type Finder = readonly [name: 'findBytes' | 'findRange', args: readonly (number | boolean)[]];

const PAGE = 65_536;
const OVERREAD = 256;
const COMPARISONS_A_CALL = 2 ** 27;

const wholePages = (size: number): number => Math.ceil(size / PAGE) * PAGE;

/** Kept from the last search, with its memory and its optimised code. */
let idleKernel: Kernel | undefined;

function loadBytes(kernel: Kernel, { value, mask }: BytePattern, at: number): Finder {
  const { buffer } = kernel.memory;
  const probes = new Uint32Array(buffer, at, value.length + 2);
  const values = at + probes.byteLength;
  const masks = values + value.length;
  new Uint8Array(buffer, values).set(value);
  new Uint8Array(buffer, masks).set(mask);
  let count = 0;
  for (let index = mask.length - 1; index >= 0; index--) if (mask[index]) probes[count++] = index;
  while (count < 2) probes[count++] = 0;
  return ['findBytes', [at, count, values, masks]];
}

const topFlip = (type: NumberType): number => (type.kind === 'unsigned' ? 0 : 0x80);

/** Little-endian bytes that sort, as an unsigned number, the way the values do. */
function sortKey(type: NumberType, value: bigint | number): Uint8Array {
  const key = encodeNumber({ ...type, littleEndian: true }, value);
  if (type.kind === 'float' && key.at(-1)! >= 0x80) return key.map((byte) => ~byte);
  return key.with(-1, key.at(-1)! ^ topFlip(type));
}

function loadRange(kernel: Kernel, { type, low, high }: RangePattern, at: number): Finder {
  const { size, littleEndian, kind } = type;
  const keys = new Uint8Array(kernel.memory.buffer, at);
  // A float has two zeros, with different keys, and a bound of zero takes in both.
  keys.set(sortKey(type, low === 0 ? -0 : low));
  keys.set(sortKey(type, high === 0 ? 0 : high), size);
  return ['findRange', [at, at + size, size, littleEndian, topFlip(type), kind === 'float']];
}

/** Runs the search kernel. Its memory holds the window, then the hits, then the pattern. */
export class SimdMatcher implements Matcher {
  readonly before = 0;
  readonly after: number;
  readonly pace: number;
  private finder!: Finder;
  private settings!: readonly (number | boolean)[];
  private tables!: Uint8Array;
  private starts!: Uint32Array;

  private constructor(
    private readonly kernel: Kernel,
    private readonly pattern: FixedPattern,
    private readonly query: Query,
  ) {
    this.after = fixedLength(pattern) - 1;
    this.pace = Math.ceil(COMPARISONS_A_CALL / fixedLength(pattern));
  }

  /** Undefined where the kernel cannot run, or cannot tell all the hits from the rest. */
  static create(pattern: FixedPattern, query: Query): SimdMatcher | undefined {
    if (query.invert && pattern.kind === 'bytes' && pattern.spellings.length > 0) return undefined;
    const kernel = idleKernel ?? loadKernel<Kernel>(kernelCode);
    idleKernel = undefined;
    return kernel && new SimdMatcher(kernel, pattern, query);
  }

  allocate(size: number): Uint8Array {
    const { kernel, pattern, query } = this;
    const hitsAt = wholePages(size + OVERREAD);
    const patternAt = hitsAt + wholePages(size * 4);
    const patternSize = wholePages(fixedLength(pattern) * 6 + 8);
    const missing = patternAt + patternSize - kernel.memory.buffer.byteLength;
    if (missing > 0) kernel.memory.grow(missing / PAGE);
    const isOutside = pattern.kind === 'range' && pattern.outside === true;
    this.settings = [0, hitsAt, windowStep(query), query.invert !== isOutside];
    kernel.prepare(...this.settings);
    this.finder =
      pattern.kind === 'bytes'
        ? loadBytes(kernel, pattern, patternAt)
        : loadRange(kernel, pattern, patternAt);
    this.tables = new Uint8Array(kernel.memory.buffer, patternAt, patternSize);
    this.starts = new Uint32Array(kernel.memory.buffer, hitsAt, size);
    return new Uint8Array(kernel.memory.buffer, 0, size);
  }

  match({ base, bytes, from, to }: Window): Hits {
    const { kernel, finder, pattern } = this;
    const end = Math.max(0, Math.min(to, bytes.length - this.after));
    let starts = this.starts.subarray(0, kernel[finder[0]](from, end, ...finder[1]));
    if (pattern.kind === 'bytes' && pattern.spellings.length > 0) {
      starts = starts.filter((start) => isSpelledRight(pattern, bytes, start));
    }
    return { base, starts, lengths: this.after + 1 };
  }

  kernelTest(count: number): KernelTest {
    const { tables, settings, finder } = this;
    return {
      code: kernelCode,
      tables: tables.slice(),
      tablesAt: tables.byteOffset,
      prepare: ['prepare', ...settings],
      find: [finder[0], 0, count, ...finder[1]],
    };
  }

  close(isCancelled?: boolean): void {
    if (!isCancelled) idleKernel = this.kernel;
  }
}
