import kernelCode from '../../generated/probes-kernel.js';
import { loadKernel } from '../base/load-kernel.js';
import { ANY_BYTE, bytesIn } from './byte-set.js';
import { fillPairTable, type Glance } from './pair-table.js';
import { WINDOW_SIZE, type ProbeMatcher } from './probe-matcher.js';
import { GLANCE, type Probe } from './probe.js';

/** assembly/probes.ts describes its tables. */
interface Kernel {
  prepare(rows: number, rowSize: number, glances: number, hits: number, hitsEnd: number): void;
  findProbes(from: number, to: number, length: number, list: number): number;
}

const PAGE = 65_536;
const DATA = 0x10040;
const LIST = DATA + WINDOW_SIZE + 64;
const HITS = LIST + WINDOW_SIZE / 4 + 64;
const MOST_HITS = 65_536;
const ROWS = HITS + 8 * MOST_HITS;
const GLANCE_SIZE = 16;
const TEST_SIZE = 36;

function fillRows(rows: Uint8Array, rowSize: number, glances: readonly Glance[]): void {
  glances.forEach((glance, index) =>
    glance.forEach((set, place) => {
      for (const byte of bytesIn(set))
        rows[(place * 256 + byte) * rowSize + (index >> 3)]! |= 1 << (index & 7);
    }),
  );
}

function fillTests(memory: ArrayBuffer, probes: readonly Probe[], glancesAt: number, testsAt: number): void {
  const [bytes, words] = [new Uint8Array(memory), new Int32Array(memory)];
  probes.forEach(({ tests, glances }, index) => {
    const start = testsAt;
    for (const [distance, set] of tests) {
      words[testsAt / 4] = distance;
      for (const byte of bytesIn(set)) bytes[testsAt + 4 + (byte >> 3)]! |= 1 << (byte & 7);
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
      const setAt = (index: number): bigint => tests.get(from + index) ?? ANY_BYTE;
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
  kernel.prepare(ROWS, rowSize, glancesAt, HITS, ROWS);

  const hits = new Int32Array(buffer, HITS, 2 * MOST_HITS);
  const match: ProbeMatcher['match'] = (window, onHit) => {
    const { bytes, from, to } = window;
    const count = kernel.findProbes(from, to, bytes.length, LIST);
    if (count > MOST_HITS) {
      const middle = (from + to) >> 1;
      match({ ...window, to: middle }, onHit);
      match({ ...window, from: middle }, onHit);
    } else for (let index = 0; index < 2 * count; index += 2) onHit(hits[index]!, hits[index + 1]!);
  };
  return { buffer: new Uint8Array(buffer, DATA, WINDOW_SIZE), match };
}
