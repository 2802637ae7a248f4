import { HexinkError } from '../../../engine/base/errors.js';
import { quoted } from '../../../engine/base/text/format.js';

/** How digits with no prefix or suffix are read. Only a dialog's offset field uses 16. */
export type Radix = 10 | 16;

const PREFIXES = 'kmgtp';

function parseMagnitude(text: string, radix: Radix): bigint | undefined {
  const plain = text.toLowerCase().replace(/(?<=[\da-f])_(?=[\da-f])/g, '');
  const hex = /^(?:0x([\da-f]+)|([\da-f]+)h)$/.exec(plain);
  if (hex) return BigInt(`0x${hex[1] ?? hex[2]}`);
  if (radix === 16 && /^[\da-f]+$/.test(plain)) return BigInt(`0x${plain}`);
  const decimal = /^(?:0n(\d+)|(0|[1-9]\d*))(?:([kmgtp])(ib|b)?)?$/.exec(plain);
  if (!decimal) return undefined;
  const [, forced, digits, prefix, unit] = decimal;
  const power = prefix ? BigInt(PREFIXES.indexOf(prefix) + 1) : 0n;
  return BigInt(forced ?? digits!) * (unit === 'b' ? 1000n : 1024n) ** power;
}

/** `4096`, `0x1000`, `1000h`, `4K`, `4kB`, `1_000`, `-7`. The base is never guessed. */
export function parseInteger(text: string, radix: Radix = 10): bigint {
  const [, sign, digits = ''] = /^([+-]?)(.*)$/s.exec(text.trim())!;
  const magnitude = parseMagnitude(digits, radix);
  if (magnitude !== undefined) return sign === '-' ? -magnitude : magnitude;
  if (digits === '') throw new HexinkError('a number is missing');
  const hint = /^[\da-f]+$/i.test(digits) ? `; for hex write ${sign}0x${digits}` : '';
  throw new HexinkError(`${quoted(text)} is not a number${hint}`);
}

/** A decimal with an optional exponent, `inf` or `nan`. Hex is refused: it could mean the value or its bits. */
export function parseDecimal(text: string): number {
  const plain = text.trim().toLowerCase();
  if (/^[+-]?inf(inity)?$/.test(plain)) return plain.startsWith('-') ? -Infinity : Infinity;
  if (plain === 'nan') return NaN;
  if (/^[+-]?(0x[\da-f_]+|[\da-f_]+h)$/.test(plain))
    throw new HexinkError(`${quoted(text)} is hex, and a float is decimal; for its bits use an integer type`);
  const isDecimal = /^[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/.test(plain);
  const value = Number(isDecimal ? plain : parseInteger(text));
  if (!Number.isFinite(value)) throw new HexinkError(`${quoted(text)} does not fit a float`);
  return value;
}
