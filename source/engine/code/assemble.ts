import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { formatBytes, formatOffset, quoted } from '../base/text/format.js';
import { ASSEMBLERS } from './assemblers.js';
import { HERE, isAtt, namesIn, placed, statementsOf } from './assembly-source.js';
import { runBinutils, UndefinedName } from './binutils.js';
import { DATA, disassemble, type Instruction } from './disassemble.js';
import { ambiguous, symbolsNamed, unknownSymbol } from './find-symbol.js';
import { INSTRUCTION_SETS } from './instruction-sets.js';
import type { Processor } from './processors.js';
import type { Program } from './program.js';
import { targetOf } from './targets.js';

/** It follows the code, since an assembler pads its section. */
const END_MARK = 'end of the code.';
/** The section starts at a multiple of this, as the assembler takes it to. */
const ALIGNMENT = 16n;
const CORTEX_M_ONLY = /^m(sr|rs).*\b(primask|basepri|faultmask|control|[mp]sp|[iex]\w?psr)/i;

interface Site {
  readonly program: Program;
  /** The instructions that are chosen. */
  readonly old: readonly Instruction[];
  /** That of a Thumb `it` which governs the first. */
  readonly condition?: string;
}

function directivesFor(processor: Processor, statements: readonly string[], { old }: Site): string[] {
  if (processor.startsWith('x86')) return isAtt(statements) ? [] : ['.intel_syntax noprefix'];
  if (processor === 'thumb' && statements.some((each) => CORTEX_M_ONLY.test(each)))
    return ['.arch armv8-m.main'];
  if (!processor.startsWith('riscv')) return [];
  // Not every core has the compressed instructions.
  const isCompressed = old.some(({ size }) => size === 2) || statements.some((each) => /^c\./i.test(each));
  return [isCompressed ? '.option rvc' : '.option norvc'];
}

function check(bytes: Uint8Array, first: Instruction, targets: readonly bigint[], hasData: boolean): void {
  const made = disassemble(bytes, first.processor, first.address);
  if (!hasData && made.some(({ mnemonic }) => mnemonic === DATA))
    throw new HexinkError(
      `the assembler gives ${formatBytes(bytes.subarray(0, 16))}, which hexink cannot check as code`,
    );
  const reached = made.map((each, index) => targetOf(each, made[index - 1])?.address);
  const missed = targets.find((target) => !reached.includes(target));
  if (missed !== undefined) throw new HexinkError(`the instruction cannot reach ${formatOffset(missed)}`);
}

async function whyUndefined(name: string, { symbols }: Program, job: Job): Promise<HexinkError> {
  const found = await symbolsNamed(symbols, name, [''], job);
  if (found.length > 1) return ambiguous(name, found);
  if (found.length === 1) return new HexinkError(`only a linker could fill in this use of ${quoted(name)}`);
  return new HexinkError((await unknownSymbol(symbols, name, job)).message);
}

/** The addresses of the names that stand for one symbol, as seen from an offset. */
async function addressesOf(
  names: readonly string[],
  program: Program,
  from: bigint,
  job: Job,
): Promise<Map<string, bigint>> {
  const addresses = new Map<string, bigint>();
  for (const name of names) {
    const found = await symbolsNamed(program.symbols, name, [''], job);
    const seen = found.filter(({ address, offset }) => program.offsetOf(address, from) === offset);
    if (seen.length === 1) addresses.set(name, seen[0]!.address);
  }
  return addresses;
}

/** The bytes of the text at the address of the first old instruction. */
export async function assemble(text: string, site: Site, job: Job): Promise<Uint8Array> {
  const { program, condition } = site;
  const first = site.old[0]!;
  const { address, offset } = first;
  const processor = first.processor!;
  const assembler = ASSEMBLERS[processor];
  if (!assembler) throw new HexinkError(`GNU as has no ${processor}; type the bytes instead`);
  if (address % BigInt(INSTRUCTION_SETS[processor].alignment) !== 0n)
    throw new HexinkError(`no instruction of ${processor} can start at ${formatOffset(address)}`);
  const statements = statementsOf(text, processor);
  if (condition && statements.length > 1)
    throw new HexinkError('in an it block, give one instruction at a time');

  const symbols = await addressesOf(namesIn(statements), program, offset, job);
  const processorAt = (target: bigint): Processor | undefined => {
    const there = program.offsetOf(target, offset);
    return there === undefined ? undefined : program.stretchAt(there).processor;
  };
  const lines = statements.map((each) =>
    placed(each, { ...assembler, processor, address, symbols, processorAt }),
  );

  const lead = condition ? 2n : 0n;
  const skipped = (address - lead + ALIGNMENT) % ALIGNMENT;
  const source = [
    ...assembler.directives,
    ...directivesFor(processor, statements, site),
    ...(skipped > 0n ? [`.skip ${skipped}`] : []),
    ...(condition ? [`it ${condition}`] : []),
    `${HERE}:`,
    ...lines.map((line) => line.text),
    `.ascii "${END_MARK}"\n`,
  ];
  const script = [
    ...[...symbols].map(([name, value]) => `PROVIDE("${name}" = ${value});`),
    `SECTIONS { .text ${address - lead - skipped} : { *(.text) } /DISCARD/ : { *(*) } }\n`,
  ];
  const output = await runBinutils(assembler, source.join('\n'), script.join('\n'), job).catch(
    async (error: unknown) => {
      if (!(error instanceof UndefinedName)) throw error;
      throw await whyUndefined(error.symbol, program, job);
    },
  );
  const end = output.lastIndexOf(END_MARK);
  if (end < 0 || output.length - end - END_MARK.length >= ALIGNMENT)
    throw new HexinkError('the code needs bytes elsewhere, which it cannot have');
  const bytes = output.subarray(Number(skipped + lead), end);
  if (bytes.length === 0) throw new HexinkError('the text gives no code');
  const targets = lines.flatMap(({ target }) => target ?? []);
  const hasData = statements.some((each) => each.startsWith('.'));
  check(bytes, first, targets, hasData);
  return bytes;
}
