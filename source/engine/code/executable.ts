// What a template declares of an executable.
import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { min } from '../base/range.js';
import { counted, formatSize } from '../base/text/format.js';
import { readDeclared, type Declared } from '../templates/declared.js';
import { DataMismatch } from '../templates/interruptions.js';
import type { DeclarationKind } from '../templates/language/declaration-kinds.js';
import type { FieldTree } from '../templates/tree.js';
import type { Mapping } from './program.js';
import { CONTENTS, NAMES_LIMIT, SYMBOL_LIMIT, SymbolTable } from './symbol-table.js';

const MAPPING_LIMIT = 100_000;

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

export async function readExecutable(tree: FieldTree, warn: Warn, job: Job): Promise<Executable> {
  const { origin, content } = tree;
  let processor: string | undefined;
  await readAll(tree, 'processor', job, warn, (declared) => {
    processor = declared.text('name');
    return 'stop';
  });

  const mappings: DeclaredMapping[] = [];
  await readAll(tree, 'mapping', job, warn, (declared) => {
    if (mappings.length === MAPPING_LIMIT) {
      warn(`only the first ${counted(MAPPING_LIMIT, 'mapping')} are read`);
      return 'stop';
    }
    const { start, end } = declared.range();
    const mapping = {
      start,
      end: min(end, content.size),
      address: BigInt.asUintN(64, declared.integer('address')!),
      name: declared.text('name'),
      isCode: declared.holds('code'),
      space: Number(declared.integer('space') ?? 0n) >>> 0,
      processor: declared.text('processor'),
    };
    if (start < mapping.end) mappings.push(mapping);
    if (start < end && end > content.size) throw new DataMismatch('it passes the end of the file');
    return undefined;
  });

  const symbols = new SymbolTable();
  await readAll(tree, 'symbol', job, warn, (declared) => {
    const contents = declared.text('processor');
    const hasRoom = symbols.add({
      name: declared.text('name')!,
      address: BigInt.asUintN(64, declared.integer('address')!),
      size: Math.max(0, Number(declared.integer('size') ?? 0n)),
      space: Number(declared.integer('space') ?? 0n) >>> 0,
      contents: CONTENTS.find((known) => known === contents),
    });
    if (hasRoom) return;
    const limits = `${counted(SYMBOL_LIMIT, 'symbol')} and ${formatSize(BigInt(NAMES_LIMIT))} of names`;
    warn(`only the first ${counted(symbols.count, 'symbol')} are read: the limits are ${limits}`);
    return 'stop';
  });
  symbols.sort();
  return { origin, processor, mappings, symbols };
}
