import { asBuffer } from '../base/as-buffer.js';
import { capstone } from './capstone.js';
import { INSTRUCTION_SETS, type InstructionSet } from './instruction-sets.js';
import type { Processor } from './processors.js';

/** The mnemonic of bytes that are no instruction. */
export const DATA = '.byte';

export interface Instruction {
  readonly offset: bigint;
  readonly address: bigint;
  readonly size: number;
  /** In hex. */
  readonly bytes: string;
  /** That of its stretch: undefined for declared data, but not for bytes that merely fail to decode. */
  readonly processor: Processor | undefined;
  readonly mnemonic: string;
  readonly operands: string;
}

const THUMB_NOP = Uint8Array.of(0x00, 0xbf);
/** The most instructions that Thumb's `it` makes conditional. */
export const IT_BLOCK = 4;

export const endOf = ({ offset, size }: Instruction): bigint => offset + BigInt(size);

/** The largest of a word, a half and a byte that is aligned and fits. */
function sizeOfDeclaredData(address: bigint, left: number): number {
  const low = Number(address & 3n);
  return low === 0 && left >= 4 ? 4 : low % 2 === 0 && left >= 2 ? 2 : 1;
}

function sizeOfData(set: InstructionSet, rest: Uint8Array): number {
  const size = set.sizeOfUnknown?.(rest) ?? set.alignment;
  return size <= rest.length ? size : Math.min(set.alignment, rest.length);
}

/** Capstone remembers an `it` from one call to the next. */
export function startAfresh(processor: Processor | undefined): void {
  if (processor !== 'thumb') return;
  capstone().load(INSTRUCTION_SETS.thumb, THUMB_NOP);
  for (let count = 0; count < IT_BLOCK; count++) capstone().decode(0, 0n);
}

/** Capstone gives 0x0000 as the target of every conditional branch of the 6502. */
function relativeTarget(bytes: Uint8Array, index: number, address: bigint): string | undefined {
  if ((bytes[index]! & 0x1f) !== 0x10) return undefined;
  const target = BigInt.asUintN(16, address + 2n + BigInt.asIntN(8, BigInt(bytes[index + 1]!)));
  return `0x${target.toString(16).padStart(4, '0')}`;
}

/** Gives the size of the instruction or data item at any index, until anything else is disassembled. */
export type Measurer = (index: number) => number;

export function measurer(bytes: Uint8Array, processor: Processor): Measurer {
  const [set, decoder] = [INSTRUCTION_SETS[processor], capstone()];
  decoder.load(set, bytes);
  const measure: Measurer = (index) => {
    const size = decoder.decode(index, 0n);
    return size > 0 && index + size <= bytes.length ? size : sizeOfData(set, bytes.subarray(index));
  };
  // Long runs of one byte are common, such as those of erased flash.
  const sizesInRuns: number[] = [];
  return (index) => {
    const byte = bytes[index]!;
    for (let next = 1; next < set.longest; next++) if (bytes[index + next] !== byte) return measure(index);
    return (sizesInRuns[byte] ??= measure(index));
  };
}

/**
 * Decodes at any index of up to 64 KiB, until anything else is disassembled. With no processor they are all data.
 * Thumb must be decoded in order.
 */
export function decoderFor(
  bytes: Uint8Array,
  processor: Processor | undefined,
  firstAddress: bigint,
  firstOffset: bigint,
): (index: number) => Instruction {
  const [set, decoder] = [processor && INSTRUCTION_SETS[processor], capstone()];
  if (set) decoder.load(set, bytes);
  const allHex = asBuffer(bytes).toString('hex');
  return (index) => {
    const address = firstAddress + BigInt(index);
    let size = set ? decoder.decode(index, address) : 0;
    // Of the m68k, Capstone gives what it does not know as `dc.w`.
    const isData =
      size === 0 || index + size > bytes.length || (processor === 'm68k' && decoder.mnemonic === 'dc.w');
    if (!set) size = sizeOfDeclaredData(address, bytes.length - index);
    else if (isData) size = sizeOfData(set, bytes.subarray(index));
    const hex = allHex.slice(2 * index, 2 * (index + size));
    const mnemonic = isData ? DATA : decoder.mnemonic;
    let operands = isData ? hex.replace(/../g, ', 0x$&').slice(2) : decoder.operands;
    if (processor === '6502' && !isData) operands = relativeTarget(bytes, index, address) ?? operands;
    return { offset: firstOffset + BigInt(index), address, size, bytes: hex, processor, mnemonic, operands };
  };
}

/** Every byte, of up to 64 KiB, is in exactly one item. */
export function disassemble(
  bytes: Uint8Array,
  processor: Processor | undefined,
  address: bigint,
  offset: bigint = 0n,
): Instruction[] {
  startAfresh(processor);
  const decode = decoderFor(bytes, processor, address, offset);
  const instructions: Instruction[] = [];
  for (let index = 0; index < bytes.length; index += instructions.at(-1)!.size)
    instructions.push(decode(index));
  return instructions;
}
