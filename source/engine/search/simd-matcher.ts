import kernelCode from '../../generated/search-kernel.js';
import { loadKernel } from '../base/load-kernel.js';
import { encodeNumber, type NumberType } from '../base/values/number-types.js';
import type { Matcher, Window } from './matcher.js';
import {
  fixedLength,
  isSpelledRight,
  type BytePattern,
  type FixedPattern,
  type RangePattern,
} from './pattern.js';
import { windowStep, type Hits, type Query } from './query.js';

interface Kernel {
  readonly memory: WebAssembly.Memory;
  prepare(data: number, hits: number, step: number, invert: boolean): void;
  findBytes(from: number, to: number, probes: number, count: number, values: number, masks: number): number;
  findRange(
    from: number,
    to: number,
    low: number,
    high: number,
    size: number,
    littleEndian: boolean,
    topFlip: number,
    isFloat: boolean,
  ): number;
}

type Find = (from: number, to: number) => number;

const PAGE = 65_536;
const OVERREAD = 256;
const COMPARISONS_A_CALL = 2 ** 26;

const wholePages = (size: number): number => Math.ceil(size / PAGE) * PAGE;

/** Kept from the last search, with its memory and its optimised code. */
let idleKernel: Kernel | undefined;

function loadBytes(kernel: Kernel, { value, mask }: BytePattern, at: number): Find {
  const { buffer } = kernel.memory;
  const probes = new Uint32Array(buffer, at, value.length + 2);
  const values = at + probes.byteLength;
  const masks = values + value.length;
  new Uint8Array(buffer, values).set(value);
  new Uint8Array(buffer, masks).set(mask);
  let count = 0;
  for (let index = mask.length - 1; index >= 0; index--) if (mask[index]) probes[count++] = index;
  while (count < 2) probes[count++] = 0;
  return (from, to) => kernel.findBytes(from, to, at, count, values, masks);
}

const topFlip = (type: NumberType): number => (type.kind === 'unsigned' ? 0 : 0x80);

/** Little-endian bytes that sort, as an unsigned number, the way the values do. */
function sortKey(type: NumberType, value: bigint | number): Uint8Array {
  const key = encodeNumber({ ...type, littleEndian: true }, value);
  if (type.kind === 'float' && key.at(-1)! >= 0x80) return key.map((byte) => ~byte);
  return key.with(-1, key.at(-1)! ^ topFlip(type));
}

function loadRange(kernel: Kernel, { type, low, high }: RangePattern, at: number): Find {
  const { size, littleEndian, kind } = type;
  const keys = new Uint8Array(kernel.memory.buffer, at);
  // A float has two zeros, with different keys, and a bound of zero takes in both.
  keys.set(sortKey(type, low === 0 ? -0 : low));
  keys.set(sortKey(type, high === 0 ? 0 : high), size);
  return (from, to) =>
    kernel.findRange(from, to, at, at + size, size, littleEndian, topFlip(type), kind === 'float');
}

/** Runs the search kernel. Its memory holds the window, then the hits, then the pattern. */
export class SimdMatcher implements Matcher {
  readonly before = 0;
  readonly after: number;
  readonly pace: number;
  private find!: Find;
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
    const missing = patternAt + wholePages(fixedLength(pattern) * 6 + 8) - kernel.memory.buffer.byteLength;
    if (missing > 0) kernel.memory.grow(missing / PAGE);
    const isOutside = pattern.kind === 'range' && pattern.outside === true;
    kernel.prepare(0, hitsAt, windowStep(query), query.invert !== isOutside);
    this.find =
      pattern.kind === 'bytes'
        ? loadBytes(kernel, pattern, patternAt)
        : loadRange(kernel, pattern, patternAt);
    this.starts = new Uint32Array(kernel.memory.buffer, hitsAt, size);
    return new Uint8Array(kernel.memory.buffer, 0, size);
  }

  match({ base, bytes, from, to }: Window): Hits {
    const { pattern } = this;
    let starts = this.starts.subarray(
      0,
      this.find(from, Math.max(0, Math.min(to, bytes.length - this.after))),
    );
    if (pattern.kind === 'bytes' && pattern.spellings.length > 0) {
      starts = starts.filter((start) => isSpelledRight(pattern, bytes, start));
    }
    return { base, starts, lengths: this.after + 1 };
  }

  close(): void {
    idleKernel = this.kernel;
  }
}
