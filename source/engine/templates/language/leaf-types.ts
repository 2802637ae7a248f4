import { comparableName, findType, namesAndAliases } from '../../base/values/type-names.js';
import type { ValueType } from '../../base/values/value-types.js';

/** A type whose fields hold one value. Without a `size` of its own, the field or the data gives one. */
export type LeafType = {
  /** As the template spells it. */
  readonly name: string;
  readonly size?: number;
  /** Set if the name ends in `le` or `be`, which overrides the byte order around the field. */
  readonly littleEndian?: boolean;
  /** An array of this type reads as text. */
  readonly formsText?: boolean;
} & (
  | { readonly kind: 'integer'; readonly signed: boolean }
  /** Read and written by an entry in the table of value types. */
  | { readonly kind: 'leb128' | 'decoded'; readonly codec: ValueType }
  | { readonly kind: 'bits'; readonly shift: bigint; readonly width: number }
  | { readonly kind: 'octal' | 'string' | 'bytes' | 'deflate' | 'computed' }
);

export const BYTES: LeafType = { kind: 'bytes', name: 'bytes' };
export const COMPUTED: LeafType = { kind: 'computed', name: 'computed', size: 0 };

/** The types that take their size from the field, and so mean nothing outside a template. */
const SIZED_BY_FIELD: readonly LeafType[] = [
  { kind: 'integer', name: 'signed', signed: true },
  { kind: 'integer', name: 'unsigned', signed: false },
  { kind: 'octal', name: 'octal' },
  { kind: 'string', name: 'string' },
  { kind: 'deflate', name: 'deflate' },
  BYTES,
];

export function leafTypeNames(): string[] {
  return [...namesAndAliases(), ...SIZED_BY_FIELD.map(({ name }) => name)];
}

export function findLeafType(name: string): LeafType | undefined {
  const found = findType(name);
  if (!found) return SIZED_BY_FIELD.find((type) => type.name === name);
  const { type: codec, littleEndian } = found;
  const size = codec.sizeVaries ? undefined : codec.size;
  const shared = { name, size, littleEndian, formsText: codec.kind === 'character' && size === 1 };
  // In a template `char` is a signed number, as it is in C.
  if (/^char([lb]e)?$/.test(comparableName(name))) return { ...shared, kind: 'integer', signed: true };
  if (codec.kind === 'integer') return { ...shared, kind: 'integer', signed: codec.sign === 'signed' };
  return { ...shared, kind: codec.kind === 'leb128' ? 'leb128' : 'decoded', codec };
}

export function isInteger({ kind }: LeafType): boolean {
  return kind === 'integer' || kind === 'leb128' || kind === 'octal' || kind === 'bits';
}
