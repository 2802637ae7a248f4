import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { contains, max, min, rangeAt, type Range } from '../../engine/base/range.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { instructionsOver } from '../../engine/code/boundaries.js';
import { columnsOf, describe, targetText, type Description } from '../../engine/code/describe.js';
import { endOf, type Instruction } from '../../engine/code/disassemble.js';
import type { Program } from '../../engine/code/program.js';
import { spansOf } from '../../engine/document/selection.js';
import type { Context } from '../core/command.js';
import { awaitWhole } from '../storage/await-stream.js';
import { programOf } from './program-of.js';

const BLOCK = 4096n;

async function wholeProgram({ editor, document, job }: Context): Promise<Program> {
  await awaitWhole(document, job);
  return programOf(editor, document, job);
}

/** Those that a range touches. It fails at a byte that has none. */
async function* describedOver(
  { document, job }: Context,
  program: Program,
  range: Range,
): AsyncGenerator<readonly [Instruction, Description]> {
  const { content, bounds, addresses } = document;
  for (let at = range.start; at === range.start || at < range.end;) {
    const first = at;
    // From a little earlier, since a target may depend on the instruction before.
    const block = { start: max(bounds.start, at - 4n), end: min(min(at + BLOCK, range.end), bounds.end) };
    const instructions = await instructionsOver(program, content, block, job);
    for (const [index, instruction] of instructions.entries()) {
      if (instruction.offset > at || endOf(instruction) <= at) continue;
      const stretch = program.stretchAt(instruction.offset);
      yield [instruction, describe(program, stretch, instruction, instructions[index - 1])];
      at = endOf(instruction);
    }
    if (at === first)
      throw new HexinkError(`there is no instruction at ${formatOffset(addresses.toAddress(at))}`);
  }
}

function answer(
  { editor }: Context,
  program: Program,
  instruction: Instruction,
  description: Description,
): void {
  const { offset, address, bytes, mnemonic, operands } = instruction;
  const { target, symbol } = description;
  const stretch = program.stretchAt(offset);
  const label = stretch.start === offset ? stretch.label : undefined;
  const text = `${formatOffset(address)}  ${columnsOf(instruction, description.operands)}`;
  const data = { offset, address, bytes, mnemonic, operands, label, target, symbol };
  editor.answer(target === undefined ? text : text + targetText(target, symbol), data);
}

export async function answerInstructions(context: Context, count: number | undefined): Promise<void> {
  const program = await wholeProgram(context);
  const { caret, selection } = context.view;
  const isSelected = selection && count === undefined;
  let left = isSelected ? Infinity : (count ?? 1);
  for (const span of isSelected ? spansOf(selection) : [{ start: caret, end: context.document.bounds.end }]) {
    for await (const [instruction, description] of describedOver(context, program, span)) {
      answer(context, program, instruction, description);
      if (--left === 0) return;
    }
  }
}

export async function followBranch(context: Context): Promise<void> {
  const { view, document } = context;
  const program = await wholeProgram(context);
  for await (const [instruction, { target }] of describedOver(context, program, rangeAt(view.caret, 1))) {
    const { mnemonic, address } = instruction;
    if (target === undefined)
      throw new NegativeAnswer(`the ${mnemonic} at ${formatOffset(address)} names no address`);
    const offset = program.offsetOf(target, instruction.offset);
    if (offset === undefined || !contains(document.bounds, offset))
      throw new NegativeAnswer(`there are no bytes here for the address ${formatOffset(target)}`);
    view.jumpTo(offset);
  }
}
