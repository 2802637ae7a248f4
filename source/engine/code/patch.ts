// Works out the bytes that replace whole instructions. Nothing here changes a size.
import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { contains, lengthOf, max, rangeAt, type Range } from '../base/range.js';
import { counted, formatOffset } from '../base/text/format.js';
import type { Rope } from '../document/rope.js';
import { assemble } from './assemble.js';
import { instructionsOver } from './boundaries.js';
import { endOf, IT_BLOCK, type Instruction } from './disassemble.js';
import { noOps, WIDE_THUMB_NO_OP } from './no-ops.js';
import type { Program } from './program.js';

interface Code {
  readonly program: Program;
  readonly content: Rope;
  readonly job: Job;
}

export interface Patch {
  readonly offset: bigint;
  readonly address: bigint;
  readonly bytes: Uint8Array;
  /** How many instructions it replaces. */
  readonly replaced: number;
  /** How many of its bytes are no-ops that fill up. */
  readonly filled: number;
}

/** Each is beside its opposite. */
const CONDITIONS = 'eq ne hs lo mi pl vs vc hi ls ge lt gt le al al'.split(' ');

/** It fails unless every byte of the range is code. */
async function instructionsIn({ program, content, job }: Code, range: Range): Promise<Instruction[]> {
  if (range.end > content.size) throw new HexinkError('the code would pass the end of the file');
  const found = await instructionsOver(program, content, range, job);
  const data = found.find(({ processor }) => !processor);
  if (data) throw new HexinkError(`the bytes at ${formatOffset(data.address)} are data, not code`);
  const hasHole = found.some(
    (each, index) => each.offset > (index > 0 ? endOf(found[index - 1]!) : range.start),
  );
  if (found.length === 0 || hasHole || endOf(found.at(-1)!) < range.end)
    throw new HexinkError('some of the bytes cannot be read');
  return found;
}

export async function wholeInstructions(code: Code, { start, end }: Range): Promise<Range> {
  if (start >= code.content.size) throw new HexinkError('there is no instruction at the end of the file');
  const [first] = await instructionsIn(code, rangeAt(start, 1));
  const [last] = await instructionsIn(code, rangeAt(end - 1n, 1));
  return { start: first!.offset, end: endOf(last!) };
}

/** Those that an earlier Thumb `it` gives to this instruction and to the next ones. */
async function conditionsFrom(
  { program, content, job }: Code,
  { offset, processor }: Instruction,
): Promise<string[]> {
  if (processor !== 'thumb') return [];
  const start = max(0n, offset - BigInt(4 * IT_BLOCK));
  const before = await instructionsOver(program, content, { start, end: offset }, job);
  const index = before.findLastIndex(({ mnemonic }) => /^it[te]*$/.test(mnemonic));
  if (index < 0) return [];
  const { mnemonic, operands } = before[index]!;
  const opposite = CONDITIONS[CONDITIONS.indexOf(operands) ^ 1]!;
  return [...mnemonic.slice(before.length - index)].map((letter) => (letter === 't' ? operands : opposite));
}

/** No-ops for the instructions from an offset on. Each is filled by itself, since a branch may lead to it. */
function fill(old: readonly Instruction[], from: bigint, conditionals: number): Buffer {
  const parts = old.map((each, index) => {
    const size = Number(max(0n, endOf(each) - max(from, each.offset)));
    return index < conditionals && size === 4 ? WIDE_THUMB_NO_OP : noOps(each.processor!, size);
  });
  return Buffer.from(parts.join(''), 'hex');
}

/** The range is one of whole instructions. */
export async function noOpPatch(code: Code, range: Range): Promise<Patch> {
  const old = await instructionsIn(code, range);
  const { offset, address } = old[0]!;
  const bytes = fill(old, offset, (await conditionsFrom(code, old[0]!)).length);
  return { offset, address, bytes, replaced: old.length, filled: bytes.length };
}

/** Unless it `mustFit` the range, a longer result runs over the instructions that follow. */
export async function assembledPatch(
  code: Code,
  range: Range,
  text: string,
  mustFit: boolean,
): Promise<Patch> {
  const { program, job } = code;
  let old = await instructionsIn(code, range);
  const first = old[0]!;
  const { offset, address } = first;
  const conditions = await conditionsFrom(code, first);
  const made = await assemble(text, { program, old, condition: conditions[0] }, job);
  const end = offset + BigInt(made.length);
  if (conditions.length > 0 && made.length !== first.size)
    throw new HexinkError(
      `in an it block the new instruction must take ${first.size} bytes, as the old one does`,
    );
  if (end > range.end) {
    if (mustFit)
      throw new HexinkError(
        `the code takes ${counted(made.length, 'byte')}, and the selection has ${lengthOf(range)}`,
      );
    const mapping = program.code.find((each) => contains(each, offset));
    if (mapping && end > mapping.end)
      throw new HexinkError(
        `the code would pass the end of ${mapping.name ?? 'the bytes here'} by ${counted(end - mapping.end, 'byte')}`,
      );
    old = await instructionsIn(code, { start: offset, end });
  }
  const other = old.find((each) => each.offset < end && each.processor !== first.processor);
  if (other)
    throw new HexinkError(
      `the code would run into ${other.processor} code at ${formatOffset(other.address)}`,
    );
  const rest = fill(old, end, conditions.length);
  return { offset, address, bytes: Buffer.concat([made, rest]), replaced: old.length, filled: rest.length };
}
