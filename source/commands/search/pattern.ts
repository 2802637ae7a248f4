import { HexinkError } from '../../engine/base/errors.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { quoted } from '../../engine/base/text/format.js';
import {
  decodeNumber,
  encodeNumber,
  numberType,
  type NumberType,
} from '../../engine/base/values/number-types.js';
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
  parseFiletime,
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

const NOT_TEXT = ['hex', 'base64', 'file', 'filetime', 'regex'];

/** DATA, or hex in which `?` stands for half a byte. Nothing at all gives no bytes. */
export function parseMaskedData(text: string): MaskedBytes {
  const [prefix, rest] = splitPrefix(text);
  if (prefix !== undefined && prefix !== 'hex') return exactly(parseData(text).bytes());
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

function parseNumberRange(prefix: string, text: string): RangePattern | undefined {
  const type = numberType(prefix === 'filetime' ? 'u64' : prefix);
  const [, first = '', inclusive, last = ''] = /^(.*?)\.\.(=?)(.*)$/s.exec(text) ?? [];
  if (type?.kind === 'float' && inclusive === undefined && Number.isNaN(parseNumberOfType(type, text)))
    return everyNaN(type);
  if (!type || inclusive === undefined) return undefined;
  const read = (bound: string): bigint | number =>
    prefix === 'filetime' ? parseFiletime(bound.trim()) : parseNumberOfType(type, bound);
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
  const isText = !NOT_TEXT.includes(prefix) && !numberType(prefix);
  if (isText && (options.ignoreCase || options.wildcard)) return parseText(prefix, rest, options);
  const pattern = parseNumberRange(prefix, rest) ?? {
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
