import { CHARACTER_CODECS } from './characters.js';
import type { Codec } from './codec.js';
import { dateCodec } from './date-codec.js';
import { DOS_TIME, DTTM, FILETIME, JAVA_TIME, OLE_TIME, SYSTEMTIME, TIME32, TIME64 } from './dates.js';
import { DOUBLE, floatCodec, HALF, SINGLE } from './floats.js';
import { GUID, GUID_TIME } from './guid.js';
import { BITS, integerCodec, leb128Codec } from './integers.js';

/** Every type of value, in the order of the inspector's rows. */
export const CODECS: readonly Codec[] = [
  ...[1, 2, 3, 4, 8].flatMap((size) => [integerCodec(size, false), integerCodec(size, true)]),
  BITS,
  ...[HALF, SINGLE, DOUBLE].map(floatCodec),
  leb128Codec(false),
  leb128Codec(true),
  ...CHARACTER_CODECS,
  ...[TIME32, TIME64, JAVA_TIME, FILETIME, OLE_TIME, DOS_TIME, DTTM, SYSTEMTIME].map(dateCodec),
  GUID,
  dateCodec(GUID_TIME),
];

export function codecNamed(name: string): Codec | undefined {
  return CODECS.find((codec) => codec.name === name);
}
