import type { Machine } from './capstone.js';
import type { Processor } from './processors.js';

export interface InstructionSet extends Machine {
  /** Every instruction's size is a multiple of this. */
  readonly alignment: number;
  readonly longest: number;
  /** The size of what Capstone does not know, where the first bytes tell it. Default: the alignment. */
  readonly sizeOfUnknown?: (bytes: Uint8Array) => number;
}

/** Of any processor. */
export const LONGEST_INSTRUCTION = 22;

// Capstone's `cs_arch` and `cs_mode`.
const [ARM, ARM64, MIPS, X86, PPC, M68K, MOS65XX, RISCV] = [0, 1, 2, 3, 4, 8, 12, 15];
const [BITS_16, BITS_32, BITS_64, BIG_ENDIAN] = [2, 4, 8, 1 << 31];
const [THUMB, CORTEX_M, ARM_V8] = [16, 32, 64];
const [RISCV_32, RISCV_64, RISCV_COMPRESSED] = [1, 2, 4];
const [PPC_BOOK_E, M68040, MOS_6502] = [64, 32, 2];

function riscvSize([low = 0, high = 0]: Uint8Array): number {
  if ((low & 0x03) !== 0x03) return 2;
  if ((low & 0x1f) !== 0x1f) return 4;
  if ((low & 0x3f) !== 0x3f) return 6;
  if ((low & 0x7f) !== 0x7f) return 8;
  return (high & 0x70) === 0x70 ? 2 : 10 + ((high & 0x70) >> 3);
}

const x86 = (mode: number): InstructionSet => ({
  architecture: X86,
  modes: [mode],
  alignment: 1,
  longest: 15,
});

const riscv = (mode: number): InstructionSet => ({
  architecture: RISCV,
  modes: [mode | RISCV_COMPRESSED],
  alignment: 2,
  longest: LONGEST_INSTRUCTION,
  sizeOfUnknown: riscvSize,
});

const fourBytes = (architecture: number, ...modes: number[]): InstructionSet => ({
  architecture,
  modes,
  alignment: 4,
  longest: 4,
});

export const INSTRUCTION_SETS: Readonly<Record<Processor, InstructionSet>> = {
  'x86-16': x86(BITS_16),
  x86: x86(BITS_32),
  'x86-64': x86(BITS_64),
  arm: fourBytes(ARM, 0, ARM_V8),
  thumb: {
    architecture: ARM,
    modes: [THUMB, THUMB | CORTEX_M, THUMB | ARM_V8],
    alignment: 2,
    longest: 4,
    sizeOfUnknown: ([, high = 0]) => (high >= 0xe8 ? 4 : 2),
  },
  arm64: fourBytes(ARM64, 0),
  riscv32: riscv(RISCV_32),
  riscv64: riscv(RISCV_64),
  mips: fourBytes(MIPS, BITS_32 | BIG_ENDIAN, BITS_64 | BIG_ENDIAN),
  mipsel: fourBytes(MIPS, BITS_32, BITS_64),
  ppc: fourBytes(PPC, BITS_32 | BIG_ENDIAN, BITS_32 | BIG_ENDIAN | PPC_BOOK_E),
  ppc64: fourBytes(PPC, BITS_64 | BIG_ENDIAN),
  m68k: { architecture: M68K, modes: [M68040 | BIG_ENDIAN], alignment: 2, longest: LONGEST_INSTRUCTION },
  '6502': { architecture: MOS65XX, modes: [MOS_6502], alignment: 1, longest: 3 },
};
