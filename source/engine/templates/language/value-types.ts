/** A type whose fields hold one value. Without a `size` of its own, the field or the data gives one. */
export type ValueType = { readonly name: string; readonly size?: number } & (
  | { readonly kind: 'integer' | 'leb128'; readonly signed: boolean }
  /** Read and written by the data inspector's codec of that name. */
  | { readonly kind: 'float' | 'guid'; readonly codec: string }
  /** The same. One that is stored as a plain count can also be set to a number. */
  | { readonly kind: 'date'; readonly codec: string; readonly counter?: 'signed' | 'unsigned' }
  | { readonly kind: 'bits'; readonly shift: bigint; readonly width: number }
  | { readonly kind: 'octal' | 'string' | 'bytes' | 'deflate' | 'computed' }
);

function integers(size: number | undefined, signed: boolean, ...names: string[]): ValueType[] {
  return names.map((name) => ({ kind: 'integer', name, size, signed }));
}

export const BYTES: ValueType = { kind: 'bytes', name: 'bytes' };
export const COMPUTED: ValueType = { kind: 'computed', name: 'computed', size: 0 };

const ALL: readonly ValueType[] = [
  ...integers(1, true, 'int8', 'char'),
  ...integers(1, false, 'uint8', 'unsigned char', 'byte', 'bool'),
  ...integers(2, true, 'int16', 'short'),
  ...integers(2, false, 'uint16', 'unsigned short', 'WORD'),
  ...integers(3, true, 'int24'),
  ...integers(3, false, 'uint24'),
  ...integers(4, true, 'int32', 'int', 'long'),
  ...integers(4, false, 'uint32', 'unsigned int', 'unsigned long', 'DWORD'),
  ...integers(8, true, 'int64', 'long long'),
  ...integers(8, false, 'uint64', 'unsigned long long', 'QWORD'),
  ...integers(undefined, true, 'signed'),
  ...integers(undefined, false, 'unsigned'),
  { kind: 'leb128', name: 'uleb128', signed: false },
  { kind: 'leb128', name: 'sleb128', signed: true },
  { kind: 'float', name: 'float16', size: 2, codec: 'f16' },
  { kind: 'float', name: 'float', size: 4, codec: 'f32' },
  { kind: 'float', name: 'double', size: 8, codec: 'f64' },
  { kind: 'date', name: 'time32_t', size: 4, codec: 'time32', counter: 'signed' },
  { kind: 'date', name: 'time64_t', size: 8, codec: 'time64', counter: 'signed' },
  { kind: 'date', name: 'FILETIME', size: 8, codec: 'filetime', counter: 'unsigned' },
  { kind: 'date', name: 'SYSTEMTIME', size: 16, codec: 'systemtime' },
  { kind: 'date', name: 'DOSTIME', size: 4, codec: 'dos-time' },
  { kind: 'guid', name: 'GUID', size: 16, codec: 'guid' },
  { kind: 'octal', name: 'octal' },
  { kind: 'string', name: 'string' },
  { kind: 'deflate', name: 'deflate' },
  BYTES,
];

export const VALUE_TYPES: ReadonlyMap<string, ValueType> = new Map(ALL.map((type) => [type.name, type]));

export function isInteger({ kind }: ValueType): boolean {
  return kind === 'integer' || kind === 'leb128' || kind === 'octal' || kind === 'bits';
}
