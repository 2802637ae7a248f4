/** As `--arch` and templates name them. */
export const PROCESSORS = [
  'x86-16',
  'x86',
  'x86-64',
  'arm',
  'thumb',
  'arm64',
  'riscv32',
  'riscv64',
  'mips',
  'mipsel',
  'ppc',
  'ppc64',
  'm68k',
  '6502',
] as const;

export type Processor = (typeof PROCESSORS)[number];
