import { HexinkError } from '../../engine/base/errors.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { quoted } from '../../engine/base/text/format.js';
import {
  decodeNumber,
  encodeNumber,
  asNumberType,
  type NumberType,
} from '../../engine/base/values/number-types.js';
import type { OrderedType } from '../../engine/base/values/type-names.js';
import {
  everyNaN,
  exactly,
  patternOfChoices,
  type BytePattern,
  type MaskedBytes,
  type Pattern,
  type RangePattern,
} from '../../engine/search/pattern.js';
import { ByteRegex } from '../../engine/search/regex-source.js';
import {
  hexDigits,
  parseData,
  encodeTyped,
  typeOfPrefix,
  parseNumberOfType,
  splitPrefix,
  unescapeText,
} from '../core/grammar/data.js';

interface PatternOptions {
  /** For text and regexes. */
  readonly ignoreCase?: boolean;
  /** In text, this character stands for any one unit of the encoding. */
  readonly wildcard?: string;
}

const NOT_TEXT = ['hex', 'base64', 'file', 'regex'];

/** Bytes that a value leaves as they were, as a GUID's time does the last eight, do not count. */
function maskedValue(ordered: OrderedType, text: string): MaskedBytes {
  const encodeOver = (byte: number): Uint8Array =>
    encodeTyped(ordered, text, new Uint8Array(ordered.type.size).fill(byte));
  const [value, overOnes] = [encodeOver(0), encodeOver(0xff)];
  return { value, mask: value.map((byte, index) => ~(byte ^ overOnes[index]!)) };
}

/** DATA, or hex in which `?` stands for half a byte. Nothing at all gives no bytes. */
export function parseMaskedData(text: string): MaskedBytes {
  const [prefix, rest] = splitPrefix(text);
  if (prefix !== undefined && prefix !== 'hex') {
    const type = typeOfPrefix(prefix);
    return type ? maskedValue(type, rest) : exactly(parseData(text).bytes());
  }
  const digits = hexDigits(rest, true);
  return {
    value: Buffer.from(digits.replaceAll('?', '0'), 'hex'),
    mask: Buffer.from(digits.replace(/[^?]/g, 'f').replaceAll('?', '0'), 'hex'),
  };
}

/** A character's other cases, as far as the encoding spells them with as many bytes. */
function casesOf(character: string, encode: (text: string) => Uint8Array): Uint8Array[] {
  const own = encode(character);
  const upper = character.toUpperCase();
  const others = [...new Set([upper, upper.toLowerCase(), character.toLowerCase()])].flatMap((other) => {
    try {
      return other !== character && [...other].length === 1 ? [encode(other)] : [];
    } catch {
      return [];
    }
  });
  return [own, ...others.filter((other) => other.length === own.length)];
}

function parseText(encoding: string, text: string, { ignoreCase, wildcard }: PatternOptions): BytePattern {
  const page = encoding === 'text' ? undefined : codePage(encoding);
  const encode = (part: string): Uint8Array => page?.encode(part) ?? Buffer.from(part);
  const placesOf = (character: string): Uint8Array[][] => {
    if (character === wildcard) return Array.from(encode(' '), () => []);
    return [ignoreCase ? casesOf(character, encode) : [encode(character)]];
  };
  return patternOfChoices(
    unescapeText(text).flatMap((part) =>
      typeof part === 'number' ? [[Uint8Array.of(part)]] : [...part].flatMap(placesOf),
    ),
  );
}

/** The greatest value of the type that is less than `value`. */
function justBelow(type: NumberType, value: bigint | number): bigint | number {
  if (typeof value === 'bigint') return value - 1n;
  const bits = { ...type, kind: 'unsigned' } as const;
  const pattern = BigInt(decodeNumber(bits, encodeNumber(type, value || -0)));
  return decodeNumber(type, encodeNumber(bits, pattern + (value > 0 ? -1n : 1n)));
}

/** The number that a type is stored as, if its values lie in the order of that number. */
function storedNumber(ordered: OrderedType): NumberType | undefined {
  const { type, littleEndian = true } = ordered;
  if (type.kind !== 'date') return asNumberType(ordered);
  return type.counter && { name: type.name, kind: type.counter, size: type.size, littleEndian };
}

/** Undefined for a single value, unless that is NaN. */
function parseValueRange(ordered: OrderedType, text: string): RangePattern | undefined {
  const type = storedNumber(ordered);
  const [, first = '', inclusive, last = ''] = /^(.*?)\.\.(=?)(.*)$/s.exec(text) ?? [];
  if (inclusive === undefined)
    return type?.kind === 'float' && Number.isNaN(parseNumberOfType(type, text)) ? everyNaN(type) : undefined;
  if (!type) {
    throw new HexinkError(
      `${ordered.type.name} has no ranges; integers and floats of fixed size do, and dates stored as a count`,
    );
  }
  const read = (bound: string): bigint | number =>
    ordered.type.kind === 'date'
      ? decodeNumber(type, encodeTyped(ordered, bound))
      : parseNumberOfType(type, bound);
  const fitted = (value: bigint | number): bigint | number => decodeNumber(type, encodeNumber(type, value));
  const low = fitted(read(first));
  const end = type.kind === 'float' ? fitted(read(last)) : read(last);
  if (!(inclusive ? low <= end : low < end))
    throw new HexinkError(`the range ${quoted(text)} holds no value`);
  return { kind: 'range', type, low, high: fitted(inclusive ? end : justBelow(type, end)) };
}

export function parsePattern(text: string, options: PatternOptions = {}): Pattern {
  const [prefix = 'hex', rest] = splitPrefix(text);
  if (rest === '') throw new HexinkError('the pattern is empty');
  if (prefix === 'regex') {
    const pattern = { kind: 'regex', source: rest, ignoreCase: options.ignoreCase ?? false } as const;
    new ByteRegex(pattern);
    return pattern;
  }
  const type = typeOfPrefix(prefix);
  const isText = !NOT_TEXT.includes(prefix) && !type;
  if (isText && (options.ignoreCase || options.wildcard)) return parseText(prefix, rest, options);
  const pattern = (type && parseValueRange(type, rest)) ?? {
    kind: 'bytes',
    ...parseMaskedData(text),
    spellings: [],
  };
  if (pattern.kind === 'bytes' && pattern.value.length === 0) throw new HexinkError('the pattern is empty');
  return pattern;
}

/** Checks the syntax of an argument with `parse`. A `file:` is left until it is needed. */
export function checkSyntax(text: string, parse: (text: string) => unknown): void {
  const [prefix, rest] = splitPrefix(text);
  if (prefix !== 'file' || rest === '') parse(text);
}
