import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';
import { ISO, type DateStyle } from './codec.js';

/** Steps of 100 ns since 1970 began, in UTC. */
export type Moment = bigint;

export const MILLISECOND = 10_000n;
export const SECOND = 1000n * MILLISECOND;
export const MINUTE = 60n * SECOND;

/** Months and days count from 1. */
export interface DateParts {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** The part of a second, in steps of 100 ns. */
  readonly fraction: number;
}

const LAST_YEAR = 99_999;

const DATE_AND_TIME =
  /^(\d{1,5})\D(\d\d?)\D(\d{1,5})(?:(?:T|\s+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,7}))?)?)?\s*(?:Z|UTC|([+-])([01]\d|2[0-3]):?([0-5]\d))?$/iu;

/** Undefined outside the years 1 to 99999. Sunday is weekday 0. */
export function partsOf(moment: Moment): (DateParts & { readonly weekday: number }) | undefined {
  const fraction = ((moment % SECOND) + SECOND) % SECOND;
  const date = new Date(Number((moment - fraction) / MILLISECOND));
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= LAST_YEAR)) return undefined;
  return {
    year,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    fraction: Number(fraction),
    weekday: date.getUTCDay(),
  };
}

/** Undefined for a date that the calendar lacks, such as 30 February. */
export function momentOf(parts: DateParts): Moment | undefined {
  const date = new Date(0);
  // Date.UTC would take the years 0 to 99 for 1900 to 1999.
  date.setUTCFullYear(parts.year, parts.month - 1, parts.day);
  const moment =
    BigInt(date.setUTCHours(parts.hour, parts.minute, parts.second)) * MILLISECOND + BigInt(parts.fraction);
  const found = partsOf(moment);
  const names = Object.keys(parts) as (keyof DateParts)[];
  return found && names.every((name) => found[name] === parts[name]) ? moment : undefined;
}

/** `2024-01-31T12:00:00Z` in the ISO style, else like `31.01.2024 12:00:00`. A fraction shows unless it is 0. */
export function formatDate(parts: DateParts, { dateOrder, dateSeparator }: DateStyle): string {
  const padded = (value: number, digits: number = 2): string => String(value).padStart(digits, '0');
  const fields = { y: padded(parts.year, 4), m: padded(parts.month), d: padded(parts.day) };
  const date = [...dateOrder].map((letter) => fields[letter as keyof typeof fields]).join(dateSeparator);
  const fraction = parts.fraction ? `.${padded(parts.fraction, 7).replace(/0000$/, '')}` : '';
  const time = `${padded(parts.hour)}:${padded(parts.minute)}:${padded(parts.second)}${fraction}`;
  return dateOrder === ISO.dateOrder && dateSeparator === ISO.dateSeparator
    ? `${date}T${time}Z`
    : `${date} ${time}`;
}

/** Reads the style's order, or year first. The time may be left out, and is UTC unless it names a zone. */
export function parseDate(text: string, style: DateStyle): Moment {
  const match = DATE_AND_TIME.exec(text.trim());
  const [, first = '', second = '', third = '', ...time] = match ?? [];
  const [hour = '0', minute = '0', seconds = '0', fraction = '', sign, zoneHours = '0', zoneMinutes = '0'] =
    time;
  const order = first.length >= 4 ? 'ymd' : style.dateOrder;
  const field = (letter: string): string => [first, second, third][order.indexOf(letter)]!;
  // ISO 8601 calls the end of a day 24:00.
  const isEndOfDay = hour === '24' && Number(minute + seconds + fraction) === 0;
  const moment = momentOf({
    year: Number(field('y')),
    month: Number(field('m')),
    day: Number(field('d')),
    hour: isEndOfDay ? 0 : Number(hour),
    minute: Number(minute),
    second: Number(seconds),
    fraction: Number(fraction.padEnd(7, '0')),
  });
  if (moment === undefined || field('y').length < 4) {
    const example = { year: 2024, month: 1, day: 31, hour: 12, minute: 0, second: 0, fraction: 0 };
    throw new HexinkError(`${quoted(text)} is not a date; write one like ${formatDate(example, style)}`);
  }
  const zone = BigInt(Number(zoneHours) * 60 + Number(zoneMinutes)) * MINUTE;
  return moment + (isEndOfDay ? 24n * 60n * MINUTE : 0n) + (sign === '-' ? zone : -zone);
}
