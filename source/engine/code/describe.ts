// An instruction as the subcommand, the panel and scripts show it.
import { escapeControls } from '../base/text/terminal-text.js';
import type { Instruction } from './disassemble.js';
import type { Program, Stretch } from './program.js';
import { targetOf } from './targets.js';

export interface Description {
  /** Where there is a target, these are what goes before it. */
  readonly operands: string;
  readonly target?: bigint;
  /** The target's. */
  readonly symbol?: string;
}

export const BYTES_COLUMN = 23;

const withoutLast = (operands: string): string => operands.slice(0, operands.lastIndexOf(' ') + 1);

/** `main`, `main+0x1c`, as seen from a stretch. Most branches stay within it, and need no search. */
export function symbolText(program: Program, stretch: Stretch, address: bigint): string | undefined {
  const { start, end, address: first, label } = stretch;
  const isWithin = label !== undefined && address >= first && address - first < end - start;
  const symbol = isWithin ? { name: label, address: first } : program.symbolAt(address, start);
  if (!symbol || symbol.address === address) return symbol?.name;
  return `${symbol.name}+0x${(address - symbol.address).toString(16)}`;
}

/** All of a description but the symbol. */
export function splitOperands(instruction: Instruction, previous?: Instruction): Description {
  const { operands } = instruction;
  const target = targetOf(instruction, previous);
  if (!target) return { operands };
  return { operands: target.isOperand ? withoutLast(operands) : `${operands}  ; `, target: target.address };
}

export function describe(
  program: Program,
  stretch: Stretch,
  instruction: Instruction,
  previous?: Instruction,
): Description {
  const { operands, target } = splitOperands(instruction, previous);
  return {
    operands,
    target,
    symbol: target === undefined ? undefined : symbolText(program, stretch, target),
  };
}

/** `0x1139 <greet>`. */
export function targetText(target: bigint, symbol?: string): string {
  return `0x${target.toString(16)}${symbol === undefined ? '' : ` <${escapeControls(symbol)}>`}`;
}

/** As it would be typed: with an absolute target, and no symbol or comment. */
export function sourceText(instruction: Instruction): string {
  const { mnemonic, operands } = instruction;
  const target = targetOf(instruction);
  return `${mnemonic} ${target?.isOperand ? withoutLast(operands) + targetText(target.address) : operands}`.trim();
}

/** `48 89 e5`. */
export function spacedBytes({ bytes }: Instruction): string {
  let text = bytes.slice(0, 2);
  for (let index = 2; index < bytes.length; index += 2) text += ` ${bytes.slice(index, index + 2)}`;
  return text;
}

/** The bytes and the instruction, up to any target. */
export function columnsOf(instruction: Instruction, operands: string): string {
  const text = instruction.operands ? `${instruction.mnemonic} ${operands}` : instruction.mnemonic;
  return `${spacedBytes(instruction).padEnd(BYTES_COLUMN)}  ${text}`;
}
