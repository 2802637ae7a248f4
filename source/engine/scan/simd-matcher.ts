import kernelCode from '../../generated/probes-kernel.js';
import { loadKernel } from '../base/load-kernel.js';
import type { KernelTest } from '../search/helper-task.js';
import { ANY_BYTE, bytesIn, type Bytes } from './byte-set.js';
import { fillPairTable, type Glance } from './pair-table.js';
import { CHUNK_SIZE, WINDOW_SIZE, type ProbeMatcher } from './probe-matcher.js';
import { GLANCE, REACH, type Probe } from './probe.js';

/** assembly/probes.ts describes its tables. */
interface Kernel {
  prepare(rows: number, rowSize: number, glances: number, hits: number, hitsEnd: number): void;
  findProbes(from: number, to: number, length: number): number;
}

const PAGE = 65_536;
const DATA = 0x12000;
const HITS = DATA + WINDOW_SIZE + 64;
const MOST_HITS = 65_536;
const ROWS = HITS + 8 * MOST_HITS;
const GLANCE_SIZE = 16;
const TEST_SIZE = 36;
const ANY = bytesIn(ANY_BYTE);

function fillRows(rows: Uint8Array, rowSize: number, glances: readonly Glance[]): void {
  for (let place = 0; place < GLANCE; place++) {
    const table = rows.subarray(place * 256 * rowSize, (place + 1) * 256 * rowSize);
    const add = (byte: number, index: number): number =>
      (table[byte * rowSize + (index >> 3)]! |= 1 << (index & 7));
    // Those that take any byte are the same in each row.
    glances.forEach((glance, index) => glance[place] === ANY && add(0, index));
    for (let filled = rowSize; filled < table.length; filled *= 2) table.copyWithin(filled, 0, filled);
    glances.forEach(
      (glance, index) => glance[place] === ANY || glance[place]!.values.forEach((byte) => add(byte, index)),
    );
  }
}

function fillTests(memory: ArrayBuffer, probes: readonly Probe[], glancesAt: number, testsAt: number): void {
  const [view, words] = [new DataView(memory), new Int32Array(memory)];
  probes.forEach(({ tests, glances }, index) => {
    const start = testsAt;
    for (const [distance, { set }] of tests) {
      view.setInt32(testsAt, distance, true);
      for (let at = 0; at < 32; at += 8) view.setBigUint64(testsAt + 4 + at, set >> BigInt(8 * at), true);
      testsAt += TEST_SIZE;
    }
    const records = glances.flatMap((from) => [from, index, start, testsAt]);
    words.set(records, (glancesAt + 2 * index * GLANCE_SIZE) / 4);
  });
}

/** Undefined where the kernel cannot run. */
export function simdMatcher(probes: readonly Probe[]): ProbeMatcher | undefined {
  const kernel = loadKernel<Kernel>(kernelCode);
  if (!kernel) return undefined;
  const glances = probes.flatMap(({ tests, glances }) =>
    glances.map((from): Glance => {
      const setAt = (index: number): Bytes => tests.get(from + index) ?? ANY;
      return [setAt(0), setAt(1), setAt(2), setAt(3)];
    }),
  );
  const rowSize = 8 * Math.ceil(glances.length / 64);
  const glancesAt = ROWS + GLANCE * 256 * rowSize;
  const testsAt = glancesAt + glances.length * GLANCE_SIZE;
  const end = probes.reduce((at, { tests }) => at + tests.size * TEST_SIZE, testsAt);
  kernel.memory.grow(Math.ceil(end / PAGE));
  const { buffer } = kernel.memory;
  fillPairTable(new Uint8Array(buffer, 0, PAGE), glances);
  fillRows(new Uint8Array(buffer, ROWS), rowSize, glances);
  fillTests(buffer, probes, glancesAt, testsAt);
  const places = [ROWS, rowSize, glancesAt, HITS, ROWS] as const;
  kernel.prepare(...places);

  const hits = new Int32Array(buffer, HITS, 2 * MOST_HITS);
  const match: ProbeMatcher['match'] = (window, onHit) => {
    const { bytes, from, to } = window;
    const count = kernel.findProbes(from, to, bytes.length);
    if (count > MOST_HITS) {
      const middle = (from + to) >> 1;
      match({ ...window, to: middle }, onHit);
      match({ ...window, from: middle }, onHit);
    } else for (let index = 0; index < 2 * count; index += 2) onHit(hits[index]!, hits[index + 1]!);
  };
  const kernelTest = (): KernelTest => ({
    code: kernelCode,
    tables: new Uint8Array(buffer),
    tablesAt: 0,
    chunkAt: DATA,
    hitsAt: HITS,
    prepare: ['prepare', ...places],
    find: ['findProbes', REACH, REACH + CHUNK_SIZE, WINDOW_SIZE],
  });
  return { buffer: new Uint8Array(buffer, DATA, WINDOW_SIZE), match, kernelTest };
}
