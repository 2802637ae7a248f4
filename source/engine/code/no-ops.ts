import { HexinkError } from '../base/errors.js';
import { counted } from '../base/text/format.js';
import type { Processor } from './processors.js';

/**
 * In hex, the preferred one first. Those of ARM and Thumb are moves, which every core runs: `nop` came with ARMv6K
 * and Thumb-2.
 */
const NO_OPS: Readonly<Record<Processor, readonly string[]>> = {
  'x86-16': ['90'],
  x86: ['90'],
  'x86-64': ['90'],
  arm: ['0000a0e1'],
  thumb: ['c046'],
  arm64: ['1f2003d5'],
  riscv32: ['13000000', '0100'],
  riscv64: ['13000000', '0100'],
  mips: ['00000000'],
  mipsel: ['00000000'],
  ppc: ['60000000'],
  ppc64: ['60000000'],
  m68k: ['4e71'],
  '6502': ['ea'],
};

/** For an `it` block, which counts instructions. */
export const WIDE_THUMB_NO_OP = 'aff30080';

/** In hex. */
export function noOps(processor: Processor, size: number): string {
  let hex = '';
  for (const noOp of NO_OPS[processor]) hex += noOp.repeat(Math.floor((2 * size - hex.length) / noOp.length));
  if (hex.length === 2 * size) return hex;
  throw new HexinkError(`no-ops of ${processor} cannot fill ${counted(size, 'byte')}`);
}
