// An instruction as the subcommand, the panel and scripts show it.
import { formatOffset } from '../base/text/format.js';
import { escapeControls } from '../base/text/terminal-text.js';
import type { Instruction } from './disassemble.js';
import type { Program } from './program.js';
import { targetOf } from './targets.js';

export interface Description {
  /** With the target as an absolute address. */
  readonly operands: string;
  readonly target?: bigint;
  /** The target's: `main`, `main+0x1c`. Not escaped. */
  readonly symbol?: string;
  /** What follows the operands: ` <main>`, or `  ; 0x4010 <count>`. Not escaped. */
  readonly note: string;
}

const BYTES_COLUMN = 23;

export function symbolText(program: Program, address: bigint, from: bigint): string | undefined {
  const symbol = program.symbolAt(address, from);
  if (!symbol || symbol.address === address) return symbol?.name;
  return `${symbol.name}+0x${(address - symbol.address).toString(16)}`;
}

export function describe(program: Program, instruction: Instruction, previous?: Instruction): Description {
  const { operands } = instruction;
  const target = targetOf(instruction, previous);
  if (!target) return { operands, note: '' };
  const address = `0x${target.address.toString(16)}`;
  const symbol = symbolText(program, target.address, instruction.offset);
  return {
    operands: target.isOperand ? operands.slice(0, operands.lastIndexOf(' ') + 1) + address : operands,
    target: target.address,
    symbol,
    note: (target.isOperand ? '' : `  ; ${address}`) + (symbol === undefined ? '' : ` <${symbol}>`),
  };
}

/** `48 89 e5`. */
export function spacedBytes({ bytes }: Instruction): string {
  let text = bytes.slice(0, 2);
  for (let index = 2; index < bytes.length; index += 2) text += ` ${bytes.slice(index, index + 2)}`;
  return text;
}

export function instructionLine(instruction: Instruction, { operands, note }: Description): string {
  const { address, mnemonic } = instruction;
  const text = (operands ? `${mnemonic} ${operands}` : mnemonic) + (note && escapeControls(note));
  return `${formatOffset(address)}  ${spacedBytes(instruction).padEnd(BYTES_COLUMN)}  ${text}`;
}

/** What is written as JSON. `label` is the symbol that starts at the instruction. */
export function instructionRecord(
  { offset, address, bytes, mnemonic, operands }: Instruction,
  { target, symbol }: Description,
  label: string | undefined,
): Record<string, string | bigint | undefined> {
  return { offset, address, bytes, mnemonic, operands, label, target, symbol };
}
