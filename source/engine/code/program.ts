import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import type { Processor } from './processors.js';

/** Bytes of the document that are loaded at an address. */
export interface Mapping extends Range {
  readonly address: bigint;
  readonly name?: string;
  readonly isCode: boolean;
}

/** Part of a mapping in which decoding starts afresh, and that is all of one kind. */
export interface Stretch extends Range {
  readonly address: bigint;
  /** Undefined for data amid the code. */
  readonly processor: Processor | undefined;
  /** The name of the symbol that it starts with. */
  readonly label?: string;
}

export interface NamedAddress {
  readonly name: string;
  readonly address: bigint;
}

export interface ProgramSymbol extends NamedAddress {
  /** 0 if it is not known. */
  readonly size: number;
  /** Undefined if the file has no bytes for it. */
  readonly offset: bigint | undefined;
}

/** Those of one executable are in order of address. Each is made when it is asked for. */
export interface SymbolList {
  readonly count: number;
  at(index: number): ProgramSymbol;
  /** The indexes of those whose names match, without repeats. */
  matching(pattern: RegExp, job: Job): Promise<number[]>;
}

/**
 * How bytes are to be read as code: what a template declares of an executable, or what the user says of an image.
 * The sections of an object file and the slices of a fat one each have their own addresses. `from` is the offset
 * from which an address is seen, and tells which are meant.
 */
export interface Program {
  /** What `disasm` lists, in order of offset. */
  readonly code: readonly Mapping[];
  readonly symbols: SymbolList;
  /** The longest one around an offset that has no symbol or change of processor within. Any offset has one. */
  stretchAt(offset: bigint): Stretch;
  offsetOf(address: bigint, from?: bigint): bigint | undefined;
  /** The nearest symbol at or before an address, if the address can be taken to belong to it. */
  symbolAt(address: bigint, from?: bigint): NamedAddress | undefined;
}
