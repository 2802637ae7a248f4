// The rows of the disassembly panel, and how one is painted.
import { describe, spacedBytes } from '../../engine/code/describe.js';
import { DATA, type Instruction } from '../../engine/code/disassemble.js';
import type { Program, Stretch } from '../../engine/code/program.js';
import type { Span } from '../core/cells/line.js';

const BYTES_COLUMN = 20;
/** From this width on there is room for the bytes. */
const WIDE = 76;
/** Below this width mnemonics are not padded. */
const NARROW = 56;
/** Below this width `qword ptr` is cut to `qword`, to leave room for a symbol. */
const AMPLE = 100;

type Styled = Exclude<Span, string>;

/** An instruction, or with `label` the heading above it. */
export interface Row {
  readonly instruction: Instruction;
  readonly previous: Instruction | undefined;
  readonly stretch: Stretch;
  readonly label?: string;
}

export function rowsOf(program: Program, instructions: readonly Instruction[]): Row[] {
  const rows: Row[] = [];
  let stretch: Stretch | undefined;
  for (const [index, instruction] of instructions.entries()) {
    if (!stretch || instruction.offset >= stretch.end) stretch = program.stretchAt(instruction.offset);
    const row = { instruction, previous: instructions[index - 1], stretch };
    if (stretch.label !== undefined && stretch.start === instruction.offset)
      rows.push({ ...row, label: stretch.label });
    rows.push(row);
  }
  return rows;
}

function bytesSpan(instruction: Instruction): Styled {
  const bytes = spacedBytes(instruction);
  const text = bytes.length > BYTES_COLUMN ? `${bytes.slice(0, BYTES_COLUMN - 2)}…` : bytes;
  return { text: ` ${text}`.padEnd(BYTES_COLUMN + 3), style: 'muted' };
}

/** `digits` is the width of the addresses. */
export function rowLine(program: Program, row: Row, digits: number, width: number): Styled[] {
  const { instruction, previous, stretch, label } = row;
  if (label !== undefined) return [{ text: `${label}:`, style: 'success' }];
  const { address, mnemonic } = instruction;
  const { operands, target, symbol } = describe(program, stretch, instruction, previous);
  const isData = mnemonic === DATA;
  const spans: Styled[] = [{ text: `${address.toString(16).padStart(digits, '0')} `, style: 'offset' }];
  if (width >= WIDE) spans.push(bytesSpan(instruction));
  spans.push(
    { text: `${mnemonic} `.padEnd(width < NARROW ? 0 : 7), style: isData ? 'muted' : 'strong' },
    { text: width < AMPLE ? operands.replaceAll(' ptr', '') : operands, style: isData ? 'muted' : undefined },
  );
  if (target !== undefined) spans.push({ text: `0x${target.toString(16)}`, style: 'accent' });
  if (symbol !== undefined) spans.push({ text: ` <${symbol}>`, style: 'success' });
  return spans;
}
