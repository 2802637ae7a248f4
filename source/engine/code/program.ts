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
}

export interface NamedAddress {
  readonly name: string;
  readonly address: bigint;
}

/** How bytes are to be read as code: what a template declares of an executable, or what the user says of an image. */
export interface Program {
  /** What `disasm` lists, in order of offset. */
  readonly code: readonly Mapping[];
  /** The longest one around an offset that has no symbol or change of processor within. Any offset has one. */
  stretchAt(offset: bigint): Stretch;
  offsetOf(address: bigint): bigint | undefined;
  /** The nearest symbol at or before an address, if the address can be taken to belong to it. */
  symbolAt(address: bigint): NamedAddress | undefined;
}
