// The one table of value types. DATA, PATTERN, `op`, the inspector, templates, completion and docs/types.md all
// read it, so a new type is one more entry here, and then `npm run docs`.
import { ASCII_CHARACTER, characterCodec, UTF16_CHARACTER, UTF8_CHARACTER } from './characters.js';
import type { Codec } from './codec.js';
import { dateCodec } from './date-codec.js';
import { DOS_TIME, DTTM, FILETIME, JAVA_TIME, OLE_TIME, SYSTEMTIME, TIME32, TIME64 } from './dates.js';
import { DOUBLE, floatCodec, narrowFloat, SINGLE } from './floats.js';
import { GUID, GUID_TIME } from './guid.js';
import { BITS, integerCodec, leb128Codec } from './integers.js';

export type ValueType = Codec & { readonly aliases: readonly string[] };

const entry = (codec: Codec, ...aliases: string[]): ValueType => ({ ...codec, aliases });

/** In the order of the inspector's rows. */
export const VALUE_TYPES: readonly ValueType[] = [
  entry(integerCodec('unsigned', 8), 'uint8', 'byte', 'unsigned char', 'bool'),
  entry(integerCodec('signed', 8), 'int8'),
  entry(integerCodec('unsigned', 16), 'uint16', 'WORD', 'unsigned short'),
  entry(integerCodec('signed', 16), 'int16', 'short'),
  entry(integerCodec('unsigned', 24), 'uint24'),
  entry(integerCodec('signed', 24), 'int24'),
  entry(integerCodec('unsigned', 32), 'uint32', 'DWORD', 'unsigned int', 'unsigned long'),
  entry(integerCodec('signed', 32), 'int32', 'int', 'long'),
  entry(integerCodec('unsigned', 64), 'uint64', 'QWORD', 'unsigned long long'),
  entry(integerCodec('signed', 64), 'int64', 'long long'),
  entry(BITS, 'binary'),
  entry(floatCodec('f16', 'float16', narrowFloat({ exponentBits: 5, fractionBits: 10 })), 'float16', 'half'),
  entry(floatCodec('f32', 'float', SINGLE), 'float', 'float32'),
  entry(floatCodec('f64', 'double', DOUBLE), 'double', 'float64'),
  entry(leb128Codec('unsigned'), 'leb128'),
  entry(leb128Codec('signed'), 'ileb128'),
  entry(characterCodec(ASCII_CHARACTER), 'char'),
  entry(characterCodec(UTF8_CHARACTER)),
  entry(characterCodec(UTF16_CHARACTER)),
  entry(dateCodec(TIME32), 'time32_t'),
  entry(dateCodec(TIME64), 'time64_t'),
  entry(dateCodec(JAVA_TIME), 'java'),
  entry(dateCodec(FILETIME), 'FILETIME'),
  entry(dateCodec(OLE_TIME), 'ole'),
  entry(dateCodec(DOS_TIME), 'DOSTIME', 'dos', 'msdos', 'msdostime'),
  entry(dateCodec(DTTM), 'msdttm'),
  entry(dateCodec(SYSTEMTIME), 'SYSTEMTIME'),
  entry(GUID, 'GUID', 'uuid'),
  entry(dateCodec(GUID_TIME), 'uuid-time'),
];
