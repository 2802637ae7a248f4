// JavaScript's regexes are about characters: `i` takes 0xC0 for 0xE0, and `\s` matches 0xA0. So each atom
// is rewritten as the set of bytes that it stands for, and the result runs on Latin-1 text with no flags.
import { describeError, HexinkError } from '../base/errors.js';
import { hexByte, quoted } from '../base/text/format.js';
import type { RegexPattern } from './pattern.js';

const LENGTH_LIMIT = 10_000;
const NEVER = '[]';
/** Group 1 is syntax that stays as it is; everything else is one atom. */
const TOKEN =
  /(\(\?<[^=!][^>]*>|\(\?<?[:=!]|\\k<[^>]*>|\\[bB]|\\[1-9]\d*|[()|*+?{}^$])|\[(?:\\.|[^\]\\])*\]|\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\c[a-zA-Z]|\\0[0-7]{0,2}|\\?./gsu;

const escapeByte = (byte: number): string => `\\x${hexByte(byte)}`;

function byteClass(atom: string, ignoreCase: boolean): string {
  const ascii = new RegExp(atom, ignoreCase ? 'is' : 's');
  // Above 0x7F, `\s` should be as empty as `\d` is.
  const high = new RegExp(
    atom.replace(/\\./gs, (escape) => ({ '\\s': '\\d', '\\S': '\\D' })[escape] ?? escape),
    's',
  );
  const has = (byte: number): boolean =>
    byte < 0x100 && (byte < 0x80 ? ascii : high).test(String.fromCharCode(byte));
  let members = '';
  for (let byte = 0; byte < 0x100; byte++) {
    if (!has(byte)) continue;
    const first = byte;
    while (has(byte + 1)) byte++;
    members += first === byte ? escapeByte(byte) : `${escapeByte(first)}-${escapeByte(byte)}`;
  }
  return members.length === 4 ? members : `[${members}]`;
}

function translateAtom(atom: string, ignoreCase: boolean): string {
  const unescaped = atom.replace(/\\[^u]/gs, (escape) => escape.slice(1));
  const isWide = /[^\0-\x7f]/.test(atom);
  if (/\\u(?!00)[\da-fA-F]{4}/.test(unescaped) || (isWide && atom.startsWith('['))) {
    throw new HexinkError(`a regex matches bytes, which ${quoted(atom)} does not stand for; write \\xNN`);
  }
  if (isWide) return `(?:${Array.from(Buffer.from(unescaped), escapeByte).join('')})`;
  // Digits and commas may be part of a count.
  return /^[\d,]$/.test(atom) ? atom : byteClass(atom, ignoreCase);
}

/** A regex over raw bytes. */
export class ByteRegex {
  readonly looksBehind: boolean;
  /** A back-reference can ignore case only if the text is in one case. */
  readonly foldsText: boolean;
  private readonly tokens: readonly string[];

  /** Throws if the regex is malformed. */
  constructor({ source, ignoreCase }: RegexPattern) {
    if (source.length > LENGTH_LIMIT)
      throw new HexinkError(`a regex is limited to ${LENGTH_LIMIT} characters`);
    try {
      new RegExp(source);
      this.tokens = Array.from(
        source.matchAll(TOKEN),
        ([token, syntax]) => syntax ?? translateAtom(token, ignoreCase),
      );
    } catch (error) {
      if (error instanceof HexinkError) throw error;
      const cause = describeError(error).split(': ').at(-1)!.toLowerCase();
      throw new HexinkError(`${quoted(source)} is not a regex: ${cause}`);
    }
    this.looksBehind = this.tokens.some((token) => /^\(\?<[=!]/.test(token));
    this.foldsText = ignoreCase && this.tokens.some((token) => /^\\[k1-9]/.test(token));
  }

  /** `^` and `$` match only at the true ends of what is searched, not at those of a window on it. */
  source(atStart: boolean, atEnd: boolean): string {
    const isMisplaced = (token: string): boolean => (token === '^' && !atStart) || (token === '$' && !atEnd);
    return this.tokens.map((token) => (isMisplaced(token) ? NEVER : token)).join('');
  }
}
