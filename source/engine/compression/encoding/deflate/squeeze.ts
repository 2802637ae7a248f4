// Makes one DEFLATE block, some 5% shorter than node:zlib's and many times more slowly. It takes the cheapest steps,
// prices each symbol by how often those use it, and tries again.
import type { Job } from '../../../base/job.js';
import { BitWriter } from './bit-writer.js';
import {
  codesOf,
  DISTANCES,
  DYNAMIC,
  END_OF_BLOCK,
  FIRST_LENGTH,
  FIRST_RUN,
  FIXED,
  FIXED_CODES,
  HEADER_ORDER,
  LENGTHS,
  lengthsFor,
  LONGEST_CODE,
  RUNS,
  type BySymbol,
} from './codes.js';
import { cheapestSteps, distanceOf, findMatches, lengthOf } from './matches.js';

const MOST_ROUNDS = 15;
/** It stops after so many rounds that gain nothing. */
const IDLE_ROUNDS = 2;
const LONGEST_HEADER_CODE = 7;

function countSymbols(bytes: Uint8Array, steps: Int32Array): BySymbol {
  const literals = Array<number>(FIRST_LENGTH + LENGTHS.bases.length).fill(0);
  const distances = DISTANCES.bases.map(() => 0);
  let at = 0;
  for (const step of steps) {
    literals[step === 1 ? bytes[at]! : FIRST_LENGTH + LENGTHS.symbolOf[lengthOf(step)]!]!++;
    if (step !== 1) distances[DISTANCES.symbolOf[distanceOf(step)]!]!++;
    at += lengthOf(step);
  }
  literals[END_OF_BLOCK] = 1;
  return { literals, distances };
}

const mapBoth = (
  { literals, distances }: BySymbol,
  map: (numbers: readonly number[]) => number[],
): BySymbol => ({
  literals: map(literals),
  distances: map(distances),
});

function costsOf(counts: readonly number[]): number[] {
  const total = counts.reduce((sum, count) => sum + count, 1);
  return counts.map((count) => Math.log2(total / (count || 0.5)));
}

const withoutLastZeros = (lengths: readonly number[], least: number): number[] =>
  lengths.slice(0, Math.max(least, lengths.findLastIndex(Boolean) + 1));

function writeCodes(out: BitWriter, codes: BySymbol): void {
  const [literals, distances] = [
    withoutLastZeros(codes.literals, FIRST_LENGTH),
    withoutLastZeros(codes.distances, 1),
  ];
  const all = [...literals, ...distances];
  const entries: [symbol: number, extra: number, extraBits: number][] = [];
  const counts = HEADER_ORDER.map(() => 0);
  for (let at = 0; at < all.length;) {
    let run = 1;
    while (all[at + run] === all[at]) run++;
    const kind = all[at] !== 0 ? 0 : run < RUNS[2].least ? 1 : 2;
    const { least, extraBits } = RUNS[kind];
    const isRun = run >= least && (all[at] === 0 || all[at] === all[at - 1]);
    run = isRun ? Math.min(run, least + (1 << extraBits) - 1) : 1;
    entries.push(isRun ? [FIRST_RUN + kind, run - least, extraBits] : [all[at]!, 0, 0]);
    counts[entries.at(-1)![0]]!++;
    at += run;
  }
  const lengths = lengthsFor(counts, LONGEST_HEADER_CODE);
  const listed = withoutLastZeros(
    HEADER_ORDER.map((symbol) => lengths[symbol]!),
    4,
  );
  out.write(literals.length - FIRST_LENGTH, 5);
  out.write(distances.length - 1, 5);
  out.write(listed.length - 4, 4);
  for (const length of listed) out.write(length, 3);
  const headerCodes = codesOf(lengths);
  for (const [symbol, extra, extraBits] of entries) {
    out.write(headerCodes[symbol]!, lengths[symbol]!);
    out.write(extra, extraBits);
  }
}

function blockOf(bytes: Uint8Array, steps: Int32Array, lengths: BySymbol): BitWriter {
  const out = new BitWriter();
  out.write(lengths === FIXED_CODES ? FIXED : DYNAMIC, 2);
  if (lengths !== FIXED_CODES) writeCodes(out, lengths);
  const [literals, distances] = [codesOf(lengths.literals), codesOf(lengths.distances)];
  const writeSymbol = (symbol: number): void => out.write(literals[symbol]!, lengths.literals[symbol]!);
  let at = 0;
  for (const step of steps) {
    if (step === 1) writeSymbol(bytes[at]!);
    else {
      const [length, distance] = [LENGTHS.symbolOf[lengthOf(step)]!, DISTANCES.symbolOf[distanceOf(step)]!];
      writeSymbol(FIRST_LENGTH + length);
      out.write(lengthOf(step) - LENGTHS.bases[length]!, LENGTHS.extraBits[length]!);
      out.write(distances[distance]!, lengths.distances[distance]!);
      out.write(distanceOf(step) - DISTANCES.bases[distance]!, DISTANCES.extraBits[distance]!);
    }
    at += lengthOf(step);
  }
  writeSymbol(END_OF_BLOCK);
  return out;
}

/** A block of the bytes from `from` on, which may repeat those before. It lacks its first bit, which marks the last. */
export async function squeeze(
  withHistory: Uint8Array,
  from: number,
  window: number,
  job: Job,
): Promise<BitWriter> {
  const matches = findMatches(withHistory, from, window);
  const bytes = withHistory.subarray(from);
  let steps = cheapestSteps(bytes, matches, FIXED_CODES);
  let best = blockOf(bytes, steps, FIXED_CODES);
  for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < IDLE_ROUNDS; round++, idle++) {
    await job.checkpoint();
    const counts = countSymbols(bytes, steps);
    const block = blockOf(
      bytes,
      steps,
      mapBoth(counts, (each) => lengthsFor(each, LONGEST_CODE)),
    );
    if (block.length < best.length) [best, idle] = [block, -1];
    steps = cheapestSteps(bytes, matches, mapBoth(counts, costsOf));
  }
  return best;
}
