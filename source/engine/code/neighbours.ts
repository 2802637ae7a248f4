import { max, min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { peekInstructions } from './boundaries.js';
import { endOf, type Instruction } from './disassemble.js';
import { LONGEST_INSTRUCTION } from './instruction-sets.js';
import type { Program } from './program.js';

const USUAL_SIZE = 5;

export interface Neighbours {
  readonly instructions: readonly Instruction[];
  /** Of the one that has the offset; -1 if that byte cannot be read. */
  readonly index: number;
}

/**
 * The instruction at an offset, with at least so many before and after it, as far as there are any within the
 * bounds. Like `peekInstructions`, it gives a promise if bytes are still on their way.
 */
export function peekNeighbours(
  program: Program,
  content: Rope,
  bounds: Range,
  offset: bigint,
  [before, after]: readonly [number, number],
): Neighbours | Promise<unknown> {
  for (let size = USUAL_SIZE; ; size *= 2) {
    const start = max(bounds.start, offset - BigInt((before + 1) * size));
    const end = min(bounds.end, offset + BigInt((after + 1) * size));
    const instructions = peekInstructions(program, content, { start, end });
    if (instructions instanceof Promise) return instructions;
    const index = instructions.findIndex((each) => each.offset <= offset && offset < endOf(each));
    const hasEnough =
      (index >= before || start === bounds.start) &&
      (index + after < instructions.length || end === bounds.end);
    if (hasEnough || size > LONGEST_INSTRUCTION) return { instructions, index };
  }
}
