import { HexinkError } from '../../../engine/base/errors.js';
import { expandHome } from '../../../engine/base/io/folders.js';
import { readSmallFile } from '../../../engine/base/io/small-file.js';
import type { Job } from '../../../engine/base/job.js';
import type { MaybePromise } from '../../../engine/base/maybe-promise.js';
import { findCodePage, type CodePage } from '../../../engine/base/text/code-page.js';
import { codePageNames } from '../../../engine/base/text/code-pages/catalogue.js';
import { didYouMean } from '../../../engine/base/text/did-you-mean.js';
import { quoted } from '../../../engine/base/text/format.js';
import { PLAIN_STYLE } from '../../../engine/base/values/codec.js';
import { asNumberType, encodeNumber, type NumberType } from '../../../engine/base/values/number-types.js';
import { findType, namesAndAliases, type OrderedType } from '../../../engine/base/values/type-names.js';
import { Rope } from '../../../engine/document/rope.js';
import { snapshotOf } from '../../../engine/document/snapshot.js';
import { parseDecimal, parseInteger } from './number.js';

/** A DATA argument. A file is opened only when its bytes are asked for. */
export interface Data {
  /** For what must fit in memory, such as a key or a pattern. */
  bytes(): Uint8Array;
  /** Of any size. */
  rope(job: Job): MaybePromise<Rope>;
}

const IN_MEMORY_LIMIT = 16 * 1024 * 1024;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0', '\\': '\\' };

/** Splits `u32be:10` into its lower-case prefix and the rest. Hex has no prefix. */
export function splitPrefix(text: string): [prefix: string | undefined, rest: string] {
  const match = /^([a-z][\w -]*):(.*)$/is.exec(text);
  return match ? [match[1]!.toLowerCase(), match[2]!] : [undefined, text];
}

/** The digits of `DE AD`, `0xde,0xad` or `\xde\xad`, run together. `?` counts as a digit if allowed. */
export function hexDigits(text: string, allowWildcards: boolean = false): string {
  const valid = allowWildcards ? /^[\da-f?]+$/i : /^[\da-f]+$/i;
  const tokens = text.split(/[\s,]+|(?=\\x)/i).filter(Boolean);
  const digitsOf = (token: string): string => {
    const digits = token.replace(/^(0x|\\x)/i, '');
    if (!valid.test(digits)) throw new HexinkError(`${quoted(token)} is not hex; for text write text:...`);
    if (digits.length % 2 === 1) throw new HexinkError(`${quoted(token)} has an odd number of hex digits`);
    return digits;
  };
  return tokens.map(digitsOf).join('');
}

/** Resolves `\n \r \t \0 \\` into text, and `\xNN` into a byte that no encoding touches. */
export function unescapeText(text: string): (string | number)[] {
  const parts = text.split(/(\\x[\da-fA-F]{2}|\\.?)/su).filter(Boolean);
  return parts.map((part) => {
    if (!part.startsWith('\\')) return part;
    if (part.length === 4) return parseInt(part.slice(2), 16);
    const escaped = ESCAPES[part.slice(1)];
    if (escaped) return escaped;
    throw new HexinkError(`unknown escape "${part}"; use \\n \\r \\t \\0 \\\\ or \\xNN`);
  });
}

export function parseNumberOfType(type: NumberType, text: string): bigint | number {
  return type.kind === 'float' ? parseDecimal(text) : parseInteger(text);
}

/** Where a type of character shares its name with a code page, as `utf16` does, the prefix means text. */
export function typeOfPrefix(prefix: string): OrderedType | undefined {
  const found = findType(prefix);
  return found?.type.kind === 'character' && findCodePage(prefix) ? undefined : found;
}

/** An unknown prefix may as well be a mistyped type. */
function codePageOfPrefix(prefix: string): CodePage {
  const page = findCodePage(prefix);
  if (page) return page;
  throw new HexinkError(
    `unknown encoding ${quoted(prefix)}${didYouMean(prefix, [...codePageNames(), ...namesAndAliases()])}`,
  );
}

/** The bytes of a value. No setting has a say, so a date is written year first. */
export function encodeTyped(ordered: OrderedType, text: string, old?: Uint8Array): Uint8Array {
  const number = asNumberType(ordered);
  if (number) return encodeNumber(number, parseNumberOfType(number, text));
  const style = { ...PLAIN_STYLE, littleEndian: ordered.littleEndian ?? true };
  return ordered.type.encode({ text, style, grammar: { parseInteger, parseDecimal }, old });
}

function parseBase64(text: string): Uint8Array {
  const packed = text.replace(/\s+/g, '');
  if (!/^[\w+/-]*={0,2}$/.test(packed) || packed.replace(/=+$/, '').length % 4 === 1) {
    throw new HexinkError(`${quoted(text)} is not base64`);
  }
  return Buffer.from(packed, 'base64');
}

function parsePrefixed(prefix: string | undefined, rest: string): Uint8Array {
  if (prefix === undefined || prefix === 'hex') return Buffer.from(hexDigits(rest), 'hex');
  if (prefix === 'base64') return parseBase64(rest);
  if (prefix === 'regex') throw new HexinkError('a regex is a pattern to search for, not data');
  const type = typeOfPrefix(prefix);
  if (type) return encodeTyped(type, rest);
  const page = prefix === 'text' ? { encode: (text: string) => Buffer.from(text) } : codePageOfPrefix(prefix);
  return Buffer.concat(
    unescapeText(rest).map((part) => (typeof part === 'number' ? Uint8Array.of(part) : page.encode(part))),
  );
}

function fileData(path: string): Data {
  return {
    bytes: () => readSmallFile(path, IN_MEMORY_LIMIT),
    async rope(job) {
      const { openStore } = await import('../../../engine/storage/stores/open-store.js');
      const store = await openStore(path, { readOnly: true, job });
      const content = snapshotOf(Rope.over(store.source));
      // A copy cannot be changed by a later write to the file.
      const result = content.size <= IN_MEMORY_LIMIT ? Rope.of(await content.bytes()) : content;
      await store.close?.();
      return result;
    },
  };
}

export function parseData(text: string): Data {
  const [prefix, rest] = splitPrefix(text);
  if (prefix === 'file' && rest) return fileData(expandHome(rest));
  const bytes = rest === '' && prefix === 'file' ? new Uint8Array() : parsePrefixed(prefix, rest);
  if (bytes.length === 0) throw new HexinkError('the data is empty');
  return { bytes: () => bytes, rope: () => Rope.of(bytes) };
}
