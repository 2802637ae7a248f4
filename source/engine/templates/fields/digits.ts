// Numbers that are written in ASCII, in a field of fixed width.
import { HexinkError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text/format.js';
import { DataMismatch } from '../interruptions.js';

export type Radix = 8 | 10 | 16;

const SPELLINGS = {
  8: { prefix: '0o', pattern: /^[0-7]*$/, noun: 'an octal', name: 'octal' },
  10: { prefix: '', pattern: /^\d*$/, noun: 'a decimal', name: 'decimal' },
  16: { prefix: '0x', pattern: /^[\da-f]*$/i, noun: 'a hexadecimal', name: 'hex' },
};

/** Spaces may pad the digits, and a zero byte ends them. With none, the number is 0. */
export function readDigits(bytes: Buffer, radix: Radix): bigint {
  const { prefix, pattern, noun } = SPELLINGS[radix];
  const digits = bytes.toString('latin1').split('\0', 1)[0]!.trim();
  if (pattern.test(digits)) return BigInt(`${prefix}0${digits}`);
  throw new DataMismatch(`${quoted(digits)} is not ${noun} number`);
}

/** Keeps the way in which the `old` bytes pad and end their digits, where the number leaves room for it. */
export function digitsLike(old: Buffer, value: bigint, radix: Radix): Uint8Array {
  const before = old.toString('latin1');
  const digits = /[a-f]/.test(before) ? value.toString(radix) : value.toString(radix).toUpperCase();
  if (value < 0n || digits.length > old.length)
    throw new HexinkError(`${value} does not fit ${counted(old.length, `${SPELLINGS[radix].name} digit`)}`);
  if (/^(0|[1-9a-f][\da-f]*)? +$/i.test(before)) return Buffer.from(digits.padEnd(old.length), 'latin1');
  const ending = (/[\da-f]([\0 ]{0,2})$/i.exec(before)?.[1] ?? '\0').slice(0, old.length - digits.length);
  return Buffer.from(
    digits.padStart(old.length - ending.length, before.startsWith(' ') ? ' ' : '0') + ending,
    'latin1',
  );
}
