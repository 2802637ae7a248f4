import type { Job } from '../base/job.js';
import { min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import { CAPACITY } from './capstone.js';
import { decoderFor, startAfresh, type Instruction } from './disassemble.js';
import { LONGEST_INSTRUCTION } from './instruction-sets.js';
import type { Program, Stretch } from './program.js';

/** The bytes of a stretch that are at hand. */
export interface Portion {
  readonly stretch: Stretch;
  readonly bytes: Uint8Array;
  readonly address: bigint;
  /** The symbol that starts at the first byte. */
  readonly label: string | undefined;
  /** An instruction that starts at this index or later is left for the next portion. */
  readonly end: number;
  readonly decode: (index: number) => Instruction;
}

export interface PortionWriter {
  /** Writes one instruction or more, and gives the index after the last. */
  write(portion: Portion): number;
}

/**
 * Decodes a range from its first byte, and afresh at each stretch. Nothing else may be disassembled meanwhile, as
 * Capstone carries Thumb's conditions from one portion to the next.
 */
export async function listInstructions(
  program: Program,
  content: Rope,
  range: Range,
  writer: PortionWriter,
  job: Job,
): Promise<void> {
  const buffer = new Uint8Array(CAPACITY);
  for (let at = range.start; at < range.end;) {
    await job.checkpoint(at - range.start, range.end - range.start);
    const [first, limit] = [at, min(at + BigInt(CAPACITY), range.end)];
    await job.wait(content.read(first, buffer.subarray(0, Number(limit - first))));
    for (let isCut = false; at < limit && !isCut;) {
      const stretch = program.stretchAt(at);
      const bytes = buffer.subarray(Number(at - first), Number(min(stretch.end, limit) - first));
      const address = stretch.address + at - stretch.start;
      isCut = limit < min(stretch.end, range.end);
      const end = isCut ? bytes.length - LONGEST_INSTRUCTION : bytes.length;
      if (end <= 0) break;
      if (at === stretch.start || at === range.start) startAfresh(stretch.processor);
      const decode = decoderFor(bytes, stretch.processor, address, at);
      const label = at === stretch.start ? stretch.label : undefined;
      at += BigInt(writer.write({ stretch, bytes, address, label, end, decode }));
    }
  }
}
