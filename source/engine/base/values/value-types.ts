// Only names, so that checking a command's syntax loads no codec.

/** The name of each codec, with the other spellings that are taken for it. */
const SPELLINGS: Readonly<Record<string, string>> = {
  u8: 'uint8',
  i8: 'int8',
  u16: 'uint16',
  i16: 'int16',
  u24: 'uint24',
  i24: 'int24',
  u32: 'uint32',
  i32: 'int32',
  u64: 'uint64',
  i64: 'int64',
  bits: 'binary',
  f16: 'float16 half',
  f32: 'float32 float',
  f64: 'float64 double',
  uleb128: 'leb128',
  sleb128: 'ileb128',
  ascii: 'char',
  utf8: '',
  utf16: '',
  time32: 'time32t',
  time64: 'time64t',
  'java-time': 'java',
  filetime: '',
  'ole-time': 'ole',
  'dos-time': 'dos msdos msdostime',
  dttm: 'msdttm',
  systemtime: '',
  guid: 'uuid',
  'guid-time': 'uuidtime',
};

export const valueTypeNames = (): string[] => Object.keys(SPELLINGS);

export interface ValueType {
  readonly name: string;
  /** Absent unless the spelling ends in `le` or `be`. */
  readonly littleEndian?: boolean;
}

/** Reads `u24be`, `time32_t`, `FILETIME` and the like. */
export function valueType(spelling: string): ValueType | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, '');
  const named = (key: string): string | undefined =>
    valueTypeNames().find(
      (name) => plain(name) === key || (key && SPELLINGS[name]!.split(' ').includes(key)),
    );
  const key = plain(spelling);
  const whole = named(key);
  if (whole) return { name: whole };
  const name = /[lb]e$/.test(key) ? named(key.slice(0, -2)) : undefined;
  return name === undefined ? undefined : { name, littleEndian: key.endsWith('le') };
}
