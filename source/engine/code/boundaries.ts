// Finds the instructions at any place, as decoding forward from the start of its stretch would.
import type { Job } from '../base/job.js';
import { max, min, rangeAt, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { disassemble, endOf, IT_BLOCK, measurer, type Instruction, type Measurer } from './disassemble.js';
import { INSTRUCTION_SETS, LONGEST_INSTRUCTION, type InstructionSet } from './instruction-sets.js';
import type { Processor } from './processors.js';
import type { Program, Stretch } from './program.js';

const LOOK_BACKS = [80, 1024, 16_384] as const;
const FARTHEST = BigInt(LOOK_BACKS[2]);
const BLOCK = 4096n;
/** Decoding starts at least this early, to see an `it` that governs the first instruction. */
const LEAD = 4 * IT_BLOCK + 2;

/**
 * Follows every way of reading the bytes after `from`. Once they have all run together, that place is a boundary
 * whatever came before. Undefined if they have not by `to`, as in a run of zeros.
 */
function certainBoundary(
  sizeAt: Measurer,
  set: InstructionSet,
  from: number,
  to: number,
): number | undefined {
  // A bit for each of the next bytes at which one of the ways has an instruction.
  let starts = 0;
  for (let step = 0; step < set.longest; step += set.alignment) starts |= 1 << step;
  for (let place = from; place <= to; place++, starts >>= 1) {
    if (starts === 1) return place;
    if (starts & 1) starts |= 1 << sizeAt(place);
  }
  return undefined;
}

/** Where to start decoding for the byte at `index`. The first of the bytes is taken for a boundary. */
function startFor(bytes: Uint8Array, processor: Processor | undefined, index: number): number {
  if (!processor) return Math.max(0, index - LEAD);
  const [set, sizeAt] = [INSTRUCTION_SETS[processor], measurer(bytes, processor)];
  let start: number | undefined;
  for (const lookBack of LOOK_BACKS) {
    const from = index - lookBack - (index % set.alignment);
    if (from > 0) start ??= certainBoundary(sizeAt, set, from, index - LEAD);
  }
  start ??= 0;
  while (start + set.longest < index - LEAD) start += sizeAt(start);
  return start;
}

/** Adds those that touch a range within one stretch, and gives the offset to go on from. */
function addFromStretch(
  found: Instruction[],
  stretch: Stretch,
  content: Rope,
  { start, end }: Range,
): bigint | Promise<unknown> {
  const first = stretch.start + max(0n, ((start - stretch.start) / BLOCK) * BLOCK - FARTHEST);
  const last = min(stretch.end, end + BigInt(LONGEST_INSTRUCTION));
  const { bytes, states, loading } = content.peek(first, Number(last - first));
  if (loading) return loading;
  const index = Number(start - first);
  if (states?.[index]) return states.includes(0, index) ? first + BigInt(states.indexOf(0, index)) : last;
  // Decoding stops at bytes that cannot be read, and starts afresh after them.
  const from = (states?.subarray(0, index).findLastIndex(Boolean) ?? -1) + 1;
  const length = states?.subarray(from).findIndex(Boolean) ?? -1;
  const run = bytes.subarray(from, length < 0 ? undefined : from + length);
  const skipped = startFor(run, stretch.processor, index - from);
  const offset = first + BigInt(from + skipped);
  const address = stretch.address + offset - stretch.start;
  for (const instruction of disassemble(run.subarray(skipped), stretch.processor, address, offset))
    if (instruction.offset < end && endOf(instruction) > start) found.push(instruction);
  return endOf(found.at(-1)!);
}

/** Like `instructionsOver`, but never waits: it gives a promise instead, after which to ask again. */
export function peekInstructions(
  program: Program,
  content: Rope,
  range: Range,
): Instruction[] | Promise<unknown> {
  const found: Instruction[] = [];
  const limit = min(range.end, content.size);
  for (let start = range.start; start < limit;) {
    const stretch = program.stretchAt(start);
    const end = min(min(limit, stretch.end), start + BLOCK);
    const next = addFromStretch(found, stretch, content, { start, end });
    if (next instanceof Promise) return next;
    start = next;
  }
  return found;
}

/** The instructions and data items that a range touches. Bytes that cannot be read have none. */
export async function instructionsOver(
  program: Program,
  content: Rope,
  range: Range,
  job: Job,
): Promise<Instruction[]> {
  const found: Instruction[] = [];
  for (let start = range.start; start < min(range.end, content.size);) {
    await job.checkpoint(start - range.start, range.end - range.start);
    const block = rangeAt(start, min(BLOCK, range.end - start));
    const some = peekInstructions(program, content, block);
    if (some instanceof Promise) await job.wait(some);
    else {
      found.push(...some);
      start = max(block.end, some.length > 0 ? endOf(some.at(-1)!) : 0n);
    }
  }
  return found;
}
