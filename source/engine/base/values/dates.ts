import { MILLISECOND, MINUTE, momentOf, partsOf, SECOND, type Moment } from './calendar.js';
import { integerBytes, integerLimits, readUnsigned, type Sign } from './codec.js';
import type { DateFormat } from './date-codec.js';
import { DOUBLE } from './floats.js';

const DAY_MS = 86_400_000;

export function startOf(year: number, month: number = 1, day: number = 1): Moment {
  return BigInt(Date.UTC(year, month - 1, day)) * MILLISECOND;
}

/** An integer that counts steps since an epoch. */
function counter(
  type: Pick<DateFormat, 'name' | 'label' | 'summary' | 'size' | 'step'>,
  epoch: Moment,
  sign: Sign,
): DateFormat {
  const { size, step } = type;
  const signed = sign === 'signed';
  const [low, high] = integerLimits(size * 8, signed);
  return {
    ...type,
    counter: sign,
    limits: [epoch + low * step, epoch + high * step],
    read(bytes, littleEndian) {
      const count = readUnsigned(bytes, size, littleEndian);
      return epoch + (signed ? BigInt.asIntN(size * 8, count) : count) * step;
    },
    write: (moment, littleEndian) => integerBytes((moment - epoch) / step, size, littleEndian),
  };
}

/** Splits an integer into fields of these widths, from bit 0 up. */
function unpack<const Widths extends readonly number[]>(
  value: bigint,
  widths: Widths,
): { [Index in keyof Widths]: number } {
  return widths.map((width) => {
    const field = Number(BigInt.asUintN(width, value));
    value >>= BigInt(width);
    return field;
  }) as { [Index in keyof Widths]: number };
}

function pack(fields: readonly number[], widths: readonly number[]): bigint {
  return fields.reduceRight((value, field, index) => (value << BigInt(widths[index]!)) | BigInt(field), 0n);
}

export const TIME32 = counter(
  { name: 'time32', label: 'time32_t', summary: 'Signed seconds since 1970', size: 4, step: SECOND },
  0n,
  'signed',
);
export const TIME64 = counter(
  { name: 'time64', label: 'time64_t', summary: 'Signed seconds since 1970', size: 8, step: SECOND },
  0n,
  'signed',
);
export const JAVA_TIME = counter(
  {
    name: 'java-time',
    label: 'Java time',
    summary: 'Signed milliseconds since 1970',
    size: 8,
    step: MILLISECOND,
  },
  0n,
  'signed',
);
export const FILETIME = counter(
  { name: 'filetime', label: 'FILETIME', summary: 'Steps of 100 ns since 1601', size: 8, step: 1n },
  startOf(1601),
  'unsigned',
);

const OLE_EPOCH = startOf(1899, 12, 30);

/** Before the epoch the days count backwards but the time of day does not: -1.25 is 06:00 on the 29th. */
export const OLE_TIME: DateFormat = {
  name: 'ole-time',
  label: 'OLE time',
  summary: 'A double: days since 1899-12-30',
  size: 8,
  limits: [startOf(100), startOf(10_000) - MILLISECOND],
  step: MILLISECOND,
  read(bytes, littleEndian) {
    const days = DOUBLE.fromBits(readUnsigned(bytes, 8, littleEndian));
    if (!Number.isFinite(days * DAY_MS)) return undefined;
    const milliseconds = Math.trunc(days) * DAY_MS + Math.round(Math.abs(days % 1) * DAY_MS);
    const moment = OLE_EPOCH + BigInt(milliseconds) * MILLISECOND;
    return moment >= this.limits[0] && moment <= this.limits[1] ? moment : undefined;
  },
  write(moment, littleEndian) {
    const milliseconds = Number((moment - OLE_EPOCH) / MILLISECOND);
    const day = Math.floor(milliseconds / DAY_MS);
    const time = (milliseconds - day * DAY_MS) / DAY_MS;
    return integerBytes(DOUBLE.toBits(day < 0 ? day - time : day + time), 8, littleEndian);
  },
};

const DOS_WIDTHS = [5, 6, 5, 5, 4, 7] as const;

export const DOS_TIME: DateFormat = {
  name: 'dos-time',
  label: 'MS-DOS time',
  summary: 'Time in the low word, in steps of 2 s, and date in the high word',
  size: 4,
  limits: [startOf(1980), startOf(2108) - 2n * SECOND],
  step: 2n * SECOND,
  read(bytes, littleEndian) {
    const [pairs, minute, hour, day, month, years] = unpack(readUnsigned(bytes, 4, littleEndian), DOS_WIDTHS);
    return momentOf({ year: 1980 + years, month, day, hour, minute, second: pairs * 2, fraction: 0 });
  },
  write(moment, littleEndian) {
    const { year, month, day, hour, minute, second } = partsOf(moment)!;
    return integerBytes(
      pack([second / 2, minute, hour, day, month, year - 1980], DOS_WIDTHS),
      4,
      littleEndian,
    );
  },
};

const DTTM_WIDTHS = [6, 5, 5, 4, 9, 3] as const;

export const DTTM: DateFormat = {
  name: 'dttm',
  label: 'MS DTTM',
  summary: 'From bit 0: minute 6 bits, hour 5, day 5, month 4, year since 1900 9, weekday 3',
  size: 4,
  limits: [startOf(1900), startOf(2412) - MINUTE],
  step: MINUTE,
  read(bytes, littleEndian) {
    const [minute, hour, day, month, years] = unpack(readUnsigned(bytes, 4, littleEndian), DTTM_WIDTHS);
    return momentOf({ year: 1900 + years, month, day, hour, minute, second: 0, fraction: 0 });
  },
  write(moment, littleEndian) {
    const { year, month, day, hour, minute, weekday } = partsOf(moment)!;
    return integerBytes(pack([minute, hour, day, month, year - 1900, weekday], DTTM_WIDTHS), 4, littleEndian);
  },
};

/** The weekday is written, and ignored on reading, as Windows does. */
export const SYSTEMTIME: DateFormat = {
  name: 'systemtime',
  label: 'SYSTEMTIME',
  summary: 'Eight 16-bit words: year, month, weekday, day, hour, minute, second, millisecond',
  size: 16,
  limits: [startOf(1601), startOf(30_828) - MILLISECOND],
  step: MILLISECOND,
  read(bytes, littleEndian) {
    const word = (index: number): number => Number(readUnsigned(bytes.subarray(index * 2), 2, littleEndian));
    const date = { year: word(0), month: word(1), day: word(3) };
    const moment = momentOf({
      ...date,
      hour: word(4),
      minute: word(5),
      second: word(6),
      fraction: word(7) * 10_000,
    });
    return moment !== undefined && moment >= this.limits[0] && moment <= this.limits[1] ? moment : undefined;
  },
  write(moment, littleEndian) {
    const { year, month, weekday, day, hour, minute, second, fraction } = partsOf(moment)!;
    const words = [year, month, weekday, day, hour, minute, second, fraction / 10_000];
    return Uint8Array.from(words.flatMap((word) => [...integerBytes(BigInt(word), 2, littleEndian)]));
  },
};
