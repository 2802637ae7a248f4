// How GNU binutils are asked for each processor's code.
import type { Processor } from './processors.js';

export interface Assembler {
  /** The prefixes of the cross programs that will do. Debian names a package after the first. */
  readonly triples: readonly string[];
  /** The values of `process.arch` for which plain `as` will do. */
  readonly native: readonly string[];
  readonly options: readonly string[];
  readonly linkerOptions: readonly string[];
  readonly directives: readonly string[];
  /** The mnemonics whose last operand is an address. */
  readonly branches: RegExp;
}

const x86 = (bits: 16 | 32 | 64): Assembler => ({
  triples: ['x86_64-linux-gnu', ...(bits < 64 ? ['i686-linux-gnu'] : [])],
  native: ['x64', 'ia32'],
  options: [bits === 64 ? '--64' : '--32'],
  linkerOptions: ['-m', bits === 64 ? 'elf_x86_64' : 'elf_i386'],
  directives: [`.code${bits}`],
  branches: /^(j|call|loop|xbegin)/,
});

const arm = (mode: string): Assembler => ({
  triples: ['arm-linux-gnueabihf', 'arm-none-eabi', 'arm-linux-gnueabi'],
  native: ['arm'],
  options: ['-EL', '-march=all', '-mfpu=crypto-neon-fp-armv8', '-mno-warn-deprecated'],
  linkerOptions: ['-EL'],
  directives: ['.syntax unified', mode, '.balign 4'],
  branches:
    /^((b|bl|blx)(eq|ne|hs|cs|lo|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le|al)?(\.[nw])?|cbn?z|(adr|ldr)(\.[nw])?)$/,
});

const riscv = (bits: 32 | 64): Assembler => ({
  triples: ['riscv64-linux-gnu', 'riscv64-unknown-elf'],
  native: ['riscv64'],
  options: [`-march=rv${bits}gc`, `-mabi=${bits === 64 ? 'lp64' : 'ilp32'}`, '-mno-relax', '-fno-pic'],
  linkerOptions: ['-m', `elf${bits}lriscv`],
  directives: [],
  branches: /^(c\.)?(j|jal|call|tail|b(eq|ne|lt|le|gt|ge)[uz]?)$/,
});

const mips = (order: '-EB' | '-EL'): Assembler => ({
  triples: ['mips-linux-gnu', 'mipsel-linux-gnu'],
  native: ['mips', 'mipsel'],
  options: [order, '-32', '-mips32r2', '-non_shared'],
  linkerOptions: [order],
  directives: ['.set noreorder', '.set noat'],
  branches: /^(j|jal|b|bal|b(eq|ne|[gl][et]|c\d[ft])[zu]?(al)?l?)$/,
});

const ppc = (bits: 32 | 64): Assembler => ({
  triples: ['powerpc-linux-gnu', 'powerpc64-linux-gnu', 'powerpc64le-linux-gnu'],
  native: ['ppc', 'ppc64'],
  options: [`-a${bits}`, '-mbig', '-many', '-mregnames'],
  linkerOptions: ['-m', `elf${bits}ppc`],
  directives: [],
  branches: /^b(?!\w*(lr|ctr|tar|a\b)|r[dhw]|cd|perm)/,
});

/** GNU has none for the 6502. */
export const ASSEMBLERS: Readonly<Partial<Record<Processor, Assembler>>> = {
  'x86-16': x86(16),
  x86: x86(32),
  'x86-64': x86(64),
  arm: arm('.arm'),
  thumb: arm('.thumb'),
  arm64: {
    triples: ['aarch64-linux-gnu', 'aarch64-none-elf'],
    native: ['arm64'],
    options: ['-EL', '-march=all'],
    linkerOptions: ['-EL'],
    directives: [],
    branches: /^(bl?|bc?\.\w+|b(eq|ne|hs|cs|lo|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)|[ct]bn?z|adrp?|ldr(sw)?)$/,
  },
  riscv32: riscv(32),
  riscv64: riscv(64),
  mips: mips('-EB'),
  mipsel: mips('-EL'),
  ppc: ppc(32),
  ppc64: ppc(64),
  m68k: {
    triples: ['m68k-linux-gnu'],
    native: [],
    options: ['-m68040', '--register-prefix-optional'],
    linkerOptions: [],
    directives: [],
    branches: /^(f?db\w+|f?b(?!set|clr|chg|tst|kpt|f[a-z])\w+(\.\w)?)$/,
  },
};
