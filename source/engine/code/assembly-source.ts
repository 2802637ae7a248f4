// From instructions as the panel shows them to what GNU as takes.
import { HexinkError } from '../base/errors.js';
import { formatOffset } from '../base/text/format.js';
import type { Processor } from './processors.js';

/** The label of the first new byte. */
export const HERE = '.Lhere';

export interface Setting {
  readonly processor: Processor;
  readonly address: bigint;
  readonly branches: RegExp;
  /** The addresses of the symbols that the text names. */
  readonly symbols: ReadonlyMap<string, bigint>;
  processorAt(address: bigint): Processor | undefined;
}

interface Statement {
  readonly text: string;
  /** Where it must turn out to branch to. */
  readonly target?: bigint;
}

const NAME = /(?<![\w.$@%])[a-z_.][\w.$@]*/gi;
const X86_REGISTER = /^([er]?([a-d]x|[sd]i|[sb]p)|r\d+[dw]?)$/i;
const PARTS = /^((?:[\w.$]+:\s*)*(?:(?:bnd|notrack)\s+)?)(\S+)\s*(.*,\s*)?(?:short\s+)?(.*)$/i;
const DESTINATION = /^#?(?:(0x[\da-f]+|[1-9]\d*|0)|([a-z_.][\w.$@]*))(?:\s*([+-])\s*(0x[\da-f]+|\d+))?$/i;
const ARITHMETIC = /^(?!\d+[bf]$)#?[-+(\s]*\d[\da-fx\s+*/()-]*$/i;
const M68K_RELATIVE = /(?<!-)0x[\da-f]+(?=\(pc)/i;
const REACH_OF_JAL = 1n << 20n;

export function statementsOf(text: string, processor: Processor): string[] {
  const plain = processor === 'm68k' ? text.replace(/(-?)\$(?=[\da-f])/gi, '$10x') : text;
  const statements = plain.split(/[;\n]/).map((each) => each.replace(/\s<[^<>]*>\s*$/, '').trim());
  if (statements.some((each) => each.endsWith(',')))
    throw new HexinkError('an operand is missing; quote the text, since # starts a comment');
  if (statements.some((each) => /^ldr.*,\s*=/i.test(each)))
    throw new HexinkError('a constant after = needs a literal pool; use mov, movw or movt');
  if (/\.weak/i.test(text)) throw new HexinkError('a weak name would be taken for the address 0');
  return statements.filter(Boolean);
}

/** The words that may be symbols: those of the operands, less the labels of the text itself. */
export function namesIn(statements: readonly string[]): string[] {
  const labels = statements.flatMap((each) => each.match(/[\w.$]+(?=:)/g) ?? []);
  const names = statements.flatMap((each) => each.replace(/^\S+/, '').match(NAME) ?? []);
  return [...new Set(names)].filter((name) => !labels.includes(name));
}

/** x86 is in Intel's syntax unless it has a mark that only AT&T's has. */
export const isAtt = (statements: readonly string[]): boolean =>
  statements.some((each) => /%[a-z]|[\s,]\$[-\w]|^\S+\s+\*/i.test(each));

/** What a linker would make of a call: one that changes between ARM and Thumb, or the short form of RISC-V's. */
function asLinked(mnemonic: string, target: bigint, isNamed: boolean, setting: Setting): string {
  const { processor, address } = setting;
  if (processor.startsWith('riscv') && target > address - REACH_OF_JAL && target < address + REACH_OF_JAL)
    return mnemonic === 'call' ? 'jal' : mnemonic === 'tail' ? 'j' : mnemonic;
  const there = isNamed && (processor === 'arm' || processor === 'thumb') && setting.processorAt(target);
  if (!there) return mnemonic;
  if (mnemonic === 'bl' || mnemonic === 'blx') return there === processor ? 'bl' : 'blx';
  if (there === processor) return mnemonic;
  throw new HexinkError(`${mnemonic} cannot change to the ${there} code at ${formatOffset(target)}`);
}

/** An address is given as a distance from `HERE`, so that the assembler can choose a short branch. */
export function placed(statement: string, setting: Setting): Statement {
  const { processor, address, branches, symbols } = setting;
  const [, head, spelt = '', middle = '', last = ''] = PARTS.exec(statement) ?? [];
  const mnemonic = spelt.toLowerCase();
  const isX86 = processor.startsWith('x86');
  // Capstone shows the `adr` of ARM and Thumb with a distance, which `as` would take for an address.
  if (processor !== 'arm64' && mnemonic.startsWith('adr') && last.startsWith('#'))
    return { text: `${head}add${mnemonic.slice(3)} ${middle}pc, ${last}` };
  if (processor === 'm68k' && M68K_RELATIVE.test(statement))
    return { text: statement.replace(M68K_RELATIVE, (target) => `${HERE}+(${BigInt(target) - address})`) };
  // `ldr x0, [x1], #8` ends in a number that is no address.
  const hasTarget = branches.test(mnemonic) && !middle.includes('[') && !(isX86 && X86_REGISTER.test(last));
  const [, number, name = '', sign, addend = '0'] = (hasTarget && DESTINATION.exec(last)) || [];
  const start = number ? BigInt(number) : symbols.get(name);
  if (start === undefined) {
    if (hasTarget && ARITHMETIC.test(last)) throw new HexinkError(`give ${last} as one address`);
    return {
      text: statement.replace(NAME, (word) => (word.includes('@') && symbols.has(word) ? `"${word}"` : word)),
    };
  }
  const target = sign === '-' ? start - BigInt(addend) : start + BigInt(addend);
  if (processor.startsWith('mips') && mnemonic.startsWith('j'))
    return { text: `${head}${mnemonic} ${target}`, target };
  const text = `${head}${asLinked(mnemonic, target, !number, setting)} ${middle}${HERE} + (${target - address})`;
  return { text, target: /^(adr|ldr)/.test(mnemonic) ? undefined : target };
}
