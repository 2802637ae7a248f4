import type { Job } from '../base/job.js';
import { min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { describe, type Description } from './describe.js';
import { disassemble, endOf, IT_BLOCK, type Instruction } from './disassemble.js';
import { LONGEST_INSTRUCTION } from './instruction-sets.js';
import type { Program } from './program.js';

const CHUNK = 8192n;

/** `label` is the symbol that starts at the instruction. */
export type Visitor = (instruction: Instruction, description: Description, label: string | undefined) => void;

/** Drops those that the end of a chunk may have cut, and an `it` that governs any of them. */
function dropTail(instructions: Instruction[], end: bigint): void {
  while (instructions.at(-1)!.offset > end - BigInt(LONGEST_INSTRUCTION)) instructions.pop();
  const last = instructions.slice(-IT_BLOCK);
  const it = last.findIndex(({ mnemonic }) => /^it[te]*$/.test(mnemonic));
  if (it >= 0) instructions.length -= last.length - it;
}

/** Decodes a range from its first byte, and afresh at each stretch. Every byte is in exactly one item. */
export async function listInstructions(
  program: Program,
  content: Rope,
  range: Range,
  visit: Visitor,
  job: Job,
): Promise<void> {
  let previous: Instruction | undefined;
  for (let at = range.start; at < range.end;) {
    await job.checkpoint(at - range.start, range.end - range.start);
    const [first, limit] = [at, min(at + CHUNK, range.end)];
    const chunk = await content.bytes(first, limit);
    while (at < limit) {
      const { start, end, address, processor, label } = program.stretchAt(at);
      const isCut = limit < min(end, range.end);
      if (isCut && at > first) break;
      const bytes = chunk.subarray(Number(at - first), Number(min(end, limit) - first));
      const instructions = disassemble(bytes, processor, address + at - start, at);
      if (isCut) dropTail(instructions, limit);
      for (const instruction of instructions) {
        const description = describe(program, instruction, previous);
        visit(instruction, description, instruction.offset === start ? label : undefined);
        previous = instruction;
      }
      at = endOf(previous!);
    }
  }
}
