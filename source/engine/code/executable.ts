// What a template declares of an executable.
import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { min } from '../base/range.js';
import { counted } from '../base/text/format.js';
import { readDeclared, type Declared } from '../templates/declared.js';
import { DataMismatch } from '../templates/interruptions.js';
import type { DeclarationKind } from '../templates/language/declaration-kinds.js';
import type { FieldTree } from '../templates/tree.js';
import type { Mapping } from './program.js';
import { CONTENTS, SymbolTable, type DeclaredSymbol } from './symbol-table.js';

const MAPPING_LIMIT = 100_000;
const STUB_LIMIT = 100_000;

export interface DeclaredMapping extends Mapping {
  /** Mappings and symbols share addresses only with those of the same number. */
  readonly space: number;
  readonly processor: string | undefined;
}

export interface Executable {
  readonly origin: bigint;
  /** As the template names it. It may be one that hexink cannot read. */
  readonly processor: string | undefined;
  readonly mappings: readonly DeclaredMapping[];
  readonly symbols: SymbolTable;
}

type Warn = (message: string) => void;

/** Reads what can be had, and gives one warning for all that cannot. */
async function readAll<Kind extends DeclarationKind>(
  tree: FieldTree,
  kind: Kind,
  job: Job,
  warn: Warn,
  visit: (declared: Declared<Kind>) => void | 'stop',
): Promise<void> {
  let [failures, firstReason] = [0, ''];
  const failed = (reason: string): void => {
    if (failures++ === 0) firstReason = reason;
  };
  try {
    await readDeclared(tree, kind, job, { visit, failed });
  } catch (error) {
    if (!(error instanceof NegativeAnswer)) throw error;
    failed(error.message);
  }
  if (failures > 0) warn(`${counted(failures, kind)} cannot be read: ${firstReason}`);
}

const spaceOf = (declared: Declared<'processor'> | Declared<'mapping'> | Declared<'symbol'>): number =>
  Number(declared.integer('space') ?? 0n) >>> 0;

async function readSymbols(tree: FieldTree, warn: Warn, job: Job): Promise<SymbolTable> {
  const table = new SymbolTable();
  const stubs: [DeclaredSymbol, through: bigint][] = [];
  const { reader } = tree.stream;
  reader.blocks = new Map();
  await readAll(tree, 'symbol', job, warn, (declared) => {
    const [contents, through] = [declared.text('processor'), declared.integer('through')];
    const symbol = {
      name: declared.text('name')!,
      address: BigInt.asUintN(64, declared.integer('address')!),
      size: Math.max(0, Number(declared.integer('size') ?? 0n)),
      space: spaceOf(declared),
      contents: CONTENTS.find((known) => known === contents),
    };
    if (through === undefined ? table.add(symbol) : stubs.push([symbol, through]) < STUB_LIMIT) return;
    warn(`only the first ${counted(table.count + stubs.length, 'symbol')} are read: the rest pass a limit`);
    return 'stop';
  });
  reader.blocks = undefined;
  table.sort();
  const named = stubs.flatMap(([stub, through]) => {
    const index = table.firstFrom(stub.space, through + 1n) - 1;
    if (table.space(index) !== stub.space || table.address(index) !== through) return [];
    return { ...stub, name: table.name(index).replace(/@[^@]*$/, '') + stub.name };
  });
  for (const stub of named) table.add(stub);
  if (named.length > 0) table.sort();
  return table;
}

export async function readExecutable(tree: FieldTree, warn: Warn, job: Job): Promise<Executable> {
  const { origin, content } = tree;
  const processors = new Map<number, string>();
  await readAll(tree, 'processor', job, warn, (declared) => {
    processors.set(spaceOf(declared), declared.text('name')!);
  });
  const [processor] = processors.values();

  const mappings: DeclaredMapping[] = [];
  await readAll(tree, 'mapping', job, warn, (declared) => {
    if (mappings.length === MAPPING_LIMIT) {
      warn(`only the first ${counted(MAPPING_LIMIT, 'mapping')} are read`);
      return 'stop';
    }
    const { start, end } = declared.range();
    const space = spaceOf(declared);
    const mapping = {
      start,
      end: min(end, content.size),
      address: BigInt.asUintN(64, declared.integer('address')!),
      name: declared.text('name'),
      isCode: declared.holds('code'),
      space,
      processor: processors.get(space) ?? processor,
    };
    if (start < mapping.end) mappings.push(mapping);
    if (start < end && end > content.size) throw new DataMismatch('it passes the end of the file');
    return undefined;
  });
  return { origin, processor, mappings, symbols: await readSymbols(tree, warn, job) };
}
