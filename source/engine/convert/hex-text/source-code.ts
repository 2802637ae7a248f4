// Bytes as programs spell them: an array of numbers, or strings with escapes.
import { quoted } from '../../base/text/format.js';
import { BadLine } from '../text-input.js';
import type { LineReader } from './bare-hex.js';

const WIDE_TYPE = /\b(?:u?int(?:16|32|64)\w*|[ui](?:16|32|64)|short|long|int|[dq]?word|float|double)\b/i;
const LONGEST_DECLARATION = 1024;
const ESCAPES: Record<string, number> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  '"': 34,
  "'": 39,
  '\\': 92,
};

/** Returns what takes the comments out of each line in turn. */
export function commentStripper(): (line: string) => string {
  let isOpen = false;
  return (line) => {
    const text = isOpen ? `/*${line}` : line;
    isOpen = false;
    return text.replace(/(?:\/\/|#).*|\/\*.*?(\*\/|$)/gs, (_, close?: string) => {
      isOpen = close === '';
      return ' ';
    });
  };
}

/** `opener` finds the bracket that the values follow. */
export function arrayValues(opener: RegExp): LineReader {
  const withoutComments = commentStripper();
  let place: 'before' | 'inside' | 'after' = 'before';
  /** In `[10, 20]` the radix is open, since debuggers print hex so. A 0x, a sign or a third digit settles it. */
  let doubtful: string | undefined;
  let isDecimal = false;

  function valueOf(word: string): number {
    const isBare = /^-?(?:0|[1-9]\d*)$/.test(word);
    const value = isBare || /^0(?:x[\da-f]{1,2}|b[01]{1,8})$/i.test(word) ? Number(word) : NaN;
    if (!(value >= -128 && value <= 255)) throw new BadLine(`${quoted(word)} is not a byte such as 0x1f`);
    if (/^\d\d$/.test(word)) doubtful ??= word;
    else isDecimal ||= word.length > 1;
    return value;
  }

  function checkOutside(code: string): void {
    if (
      code.length > LONGEST_DECLARATION ||
      /[{}]|(?:0x[\da-f]+|\b\d+)\s*,|^\W*(?:0x)?[\da-f]{2}\b|\[.*,/i.test(code.replace(/<.*?>/, ''))
    ) {
      throw new BadLine(`${quoted(code.trim())} is outside the array`);
    }
  }

  return {
    read(line) {
      let code = withoutComments(line);
      if (place === 'before') {
        const open = opener.exec(code);
        const declaration = code.slice(0, open?.index);
        const [type] = (open || /=\s*$/.test(code) ? WIDE_TYPE.exec(declaration) : undefined) ?? [];
        if (type) throw new BadLine(`an array of ${type} does not tell its byte order`);
        checkOutside(declaration);
        code = open ? code.slice(open.index + open[0].length) : '';
        if (open) place = 'inside';
      }
      const close = place === 'after' ? 0 : code.search(/[\]}]/);
      if (close >= 0) {
        checkOutside(code.slice(place === 'after' ? 0 : close + 1));
        [code, place] = [code.slice(0, close), 'after'];
      }
      return Uint8Array.from(code.split(/(?:[\s,]|\(byte\))+/).filter(Boolean), valueOf);
    },
    end() {
      if (place !== 'after') throw new BadLine('the array is not closed');
      if (doubtful && !isDecimal) {
        throw new BadLine(`${quoted(doubtful)} is not a byte such as 0x1f, and may be decimal or hex`);
      }
    },
  };
}

/** Python's `b'...'` may hold characters. Other strings may only hold escapes, whose rules differ by language. */
export function stringValues(): LineReader {
  const between =
    /\s+|(?:\/\/|#).*|\/\*.*?\*\/|[^"'=\\]{0,200}=|(?:bytes|bytearray)?[()+;,.]|\\$|(b?)(["'])/isy;
  const inside = /\\x([\da-f]{2})|\\([0-3][0-7]{2}|[0-7]{1,2}(?![0-7]))|\\(.)|([ -~])/isy;
  let quote: string | undefined;
  let isPython = false;
  return {
    read(line, untrimmed) {
      const bytes: number[] = [];
      for (let at = 0; at < untrimmed.length;) {
        const pattern = quote ? inside : between;
        pattern.lastIndex = at;
        const match = pattern.exec(untrimmed);
        const bad = (): BadLine =>
          new BadLine(`${quoted(untrimmed.slice(at))} is not an escape such as \\x1f`);
        if (!match) throw bad();
        const [, hex, octal, escape, character] = match;
        if (!quote) [isPython, quote] = [!!match[1], match[2]];
        else if (character === quote) quote = undefined;
        else if (hex ?? octal) bytes.push(hex ? parseInt(hex, 16) : parseInt(octal!, 8));
        else if (escape && escape in ESCAPES) bytes.push(ESCAPES[escape]!);
        else if (character && character !== '\\' && isPython) bytes.push(character.charCodeAt(0));
        else throw bad();
        at = pattern.lastIndex;
      }
      return Uint8Array.from(bytes);
    },
    end() {
      if (quote && isPython) throw new BadLine('the string is not closed');
    },
  };
}
