// Where an instruction leads. The package's detail mode gives garbage, so this is read from the operands.
import { endOf, type Instruction } from './disassemble.js';
import type { Processor } from './processors.js';

export interface Target {
  readonly address: bigint;
  /** The last operand stands for it, as in a direct branch. Otherwise it takes working out, as `[rip + 8]` does. */
  readonly isOperand: boolean;
}

type Finder = (instruction: Instruction, previous?: Instruction) => Target | undefined;

/** Not after a memory operand, where a number is an increment. */
const LAST_NUMBER = /^(?:[^[]* )?#?(-?(?:0x[\da-f]+|\d+))$/;

const numberOf = (text: string = '0'): bigint => (text[0] === '-' ? -BigInt(text.slice(1)) : BigInt(text));

const indirect = (address: bigint): Target => ({ address, isOperand: false });

/** For the mnemonics whose last operand, if it is a number, gives an address. */
function direct(
  mnemonics: RegExp,
  toAddress: (number: bigint, address: bigint) => bigint = (number) => number,
): Finder {
  return ({ mnemonic, operands, address }) => {
    const last = mnemonics.test(mnemonic) && LAST_NUMBER.exec(operands);
    return last ? { address: toAddress(numberOf(last[1]), address), isOperand: true } : undefined;
  };
}

const X86_BRANCH = /^(\w+ )?(j|call|loop|xbegin)/;
const x86Branch = direct(X86_BRANCH);

/** The segment is not known, so it is taken to start at a multiple of 64 KiB, as objdump takes it. */
const x86NearBranch = direct(X86_BRANCH, (number, address) => (address & ~0xffffn) | (number & 0xffffn));

const ripRelative: Finder = ({ operands, address, size }) => {
  const found = /\[rip(?: (?:\+|(-)) (\w+))?\]/.exec(operands);
  return found ? indirect(address + BigInt(size) + numberOf((found[1] ?? '') + (found[2] ?? 0))) : undefined;
};

const armBranch = direct(/^((b|bl|blx)(eq|ne|hs|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)?(\.w)?|cbn?z)$/);

const armLiteral: Finder = ({ mnemonic, operands, address, processor }) => {
  const found = (mnemonic.startsWith('adr') ? /#(-?\w+)$/ : /\[pc(?:, #(-?\w+))?\]$/).exec(operands);
  if (!found) return undefined;
  return indirect((processor === 'thumb' ? (address + 4n) & ~3n : address + 8n) + numberOf(found[1]));
};

const riscvBranch = direct(
  /^(c\.)?(j|jal|b(eq|ne|lt|le|gt|ge)[uz]?)$/,
  (number, address) => address + number,
);

/** A far call or a load takes two instructions: `auipc`, and one that adds to its register. */
const riscvPair: Finder = (instruction, previous) => {
  if (previous?.mnemonic !== 'auipc' || endOf(previous) !== instruction.offset) return undefined;
  const [register, upper] = previous.operands.split(', ');
  const form = /^(jalr|jr|addi|mv)$/.test(instruction.mnemonic)
    ? /(?<base>[a-z]\w+)(?:, (?<lower>-?\d\w*))?$/
    : /(?<lower>-?\w+)\((?<base>\w+)\)$/;
  const found = form.exec(instruction.operands)?.groups;
  if (!found || found.base !== register) return undefined;
  return indirect(previous.address + BigInt.asIntN(32, numberOf(upper) << 12n) + numberOf(found.lower));
};

const m68kBranch: Finder = ({ mnemonic, operands }) => {
  if (!/^(jmp|jsr|f?db\w+|f?b(?!set|clr|chg|tst|kpt|f[a-z])\w+(\.\w)?)$/.test(mnemonic)) return undefined;
  const found = /(?:^| )\$([\da-f]+)(\.[lw]|\(pc\))?$/.exec(operands);
  if (!found) return undefined;
  return { address: BigInt.asIntN(found[2] === '.w' ? 16 : 32, BigInt(`0x${found[1]}`)), isOperand: true };
};

const mipsBranch = direct(/^(j|jal|b|bal|b(eq|ne|[gl][et]|c\d[ft])z?(al)?l?)$/);
const ppcBranch = direct(/^b(?!\w*(lr|ctr))/);

const FINDERS: Readonly<
  Record<Processor, readonly [addressBits: number, branch: Finder, reference?: Finder]>
> = {
  'x86-16': [32, x86NearBranch],
  x86: [32, x86Branch],
  'x86-64': [64, x86Branch, ripRelative],
  arm: [32, armBranch, armLiteral],
  thumb: [32, armBranch, armLiteral],
  arm64: [64, direct(/^(bl?|bc?\.\w+|[ct]bn?z|adr|ldr(sw)?)$/)],
  riscv32: [32, riscvBranch, riscvPair],
  riscv64: [64, riscvBranch, riscvPair],
  mips: [32, mipsBranch],
  mipsel: [32, mipsBranch],
  ppc: [32, ppcBranch],
  ppc64: [64, ppcBranch],
  m68k: [32, m68kBranch],
  '6502': [16, direct(/^(jmp|jsr|b(?!it|rk)\w\w)$/)],
};

/** The address that it branches to, or that it refers to by its distance. */
export function targetOf(instruction: Instruction, previous?: Instruction): Target | undefined {
  if (!instruction.processor) return undefined;
  const [bits, branch, reference] = FINDERS[instruction.processor];
  const target = branch(instruction) ?? reference?.(instruction, previous);
  return target && { address: BigInt.asUintN(bits, target.address), isOperand: target.isOperand };
}
