import { ADDRESS_CODECS } from '../../base/values/addresses.js';
import type { Codec } from '../../base/values/codec.js';
import { comparableName, findType, namesAndAliases } from '../../base/values/type-names.js';
import { CODECS } from '../../compression/codecs.js';
import type { Radix } from '../fields/digits.js';

/** A type whose fields hold one value. Without a `size` of its own, the field or the data gives one. */
export type LeafType = {
  /** As the template spells it. */
  readonly name: string;
  readonly size?: number;
  /** Set if the name ends in `le` or `be`, which overrides the byte order around the field. */
  readonly littleEndian?: boolean;
  /** An array of this type reads as text. */
  readonly formsText?: boolean;
  /** A string may hold zeros, and a float is not rounded to the digits that it shows. */
  readonly isExact?: boolean;
} & (
  | { readonly kind: 'integer'; readonly signed: boolean }
  /** Read and written by an entry in the table of value types. */
  | { readonly kind: 'leb128' | 'decoded'; readonly codec: Codec }
  /** Some bits of the integer that holds it. */
  | { readonly kind: 'bits'; readonly shift: bigint; readonly width: number }
  /** The next bits of the stream. Its size is in eighths. A flag is true or false. */
  | { readonly kind: 'bitstream'; readonly isFlag: boolean }
  | { readonly kind: 'digits'; readonly radix: Radix }
  /** A compressed stream has the name of its codec. */
  | { readonly kind: 'string' | 'bytes' | 'compressed' | 'computed' }
);

export const BYTES: LeafType = { kind: 'bytes', name: 'bytes' };
export const COMPUTED: LeafType = { kind: 'computed', name: 'computed', size: 0 };
export const REFERENCE: LeafType = { kind: 'computed', name: 'reference', size: 0 };
/** Of a field that turns out not to be there. Only as an element is it shown. */
export const ABSENT: LeafType = { kind: 'computed', name: 'absent', size: 0 };

/** The types that only templates have. Most take their size from the field. */
const TEMPLATE_TYPES: readonly LeafType[] = [
  { kind: 'integer', name: 'signed', signed: true },
  { kind: 'integer', name: 'unsigned', signed: false },
  { kind: 'digits', name: 'octal', radix: 8 },
  { kind: 'digits', name: 'decimal', radix: 10 },
  { kind: 'digits', name: 'hexadecimal', radix: 16 },
  { kind: 'string', name: 'string' },
  ...Array.from(CODECS.keys(), (name): LeafType => ({ kind: 'compressed', name })),
  BYTES,
  ...ADDRESS_CODECS.map((codec): LeafType => ({
    kind: 'decoded',
    name: codec.name,
    size: codec.size,
    codec,
  })),
];

export function leafTypeNames(): string[] {
  return [...namesAndAliases(), ...TEMPLATE_TYPES.map(({ name }) => name)];
}

export function findLeafType(name: string): LeafType | undefined {
  const found = findType(name);
  if (!found) return TEMPLATE_TYPES.find((type) => type.name === name);
  const { type: codec, littleEndian } = found;
  const size = codec.sizeVaries ? undefined : codec.size;
  const shared = { name, size, littleEndian, formsText: codec.kind === 'character' && size === 1 };
  // In a template `char` is a signed number, as it is in C.
  if (/^char([lb]e)?$/.test(comparableName(name))) return { ...shared, kind: 'integer', signed: true };
  if (codec.kind === 'integer') return { ...shared, kind: 'integer', signed: codec.sign === 'signed' };
  return { ...shared, kind: codec.kind === 'leb128' ? 'leb128' : 'decoded', codec };
}

export function isInteger({ kind }: LeafType): boolean {
  return (
    kind === 'integer' || kind === 'leb128' || kind === 'digits' || kind === 'bits' || kind === 'bitstream'
  );
}
