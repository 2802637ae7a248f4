// Rows of hex or binary digits, in groups of any size. The hard part is where they end and the text begins.
import { quoted } from '../../base/text/format.js';
import { digitValue } from '../records.js';
import { BadLine } from '../text-input.js';
import {
  isOdRow,
  reverseWords,
  type ByteOrder,
  type Cells,
  type DumpHints,
  type Notation,
  type Row,
} from './row.js';
import { bareText, inAscii, textMatches, textMatchesInEbcdic, withBlankZeros } from './text-column.js';

const WORDS = {
  hex: /(\s*|-)(0x)?((?:[\da-f]{2})+)(?=[\s|-]|$)/iy,
  binary: /( *)()((?:[01]{8})+)(?= |$)/y,
};

const MAX_CUTS = 300;
const USUAL_ROW = 16;

type Digits = keyof typeof WORDS;

interface Word {
  readonly gap: string;
  readonly isPrefixed: boolean;
  readonly hex: string;
  readonly end: number;
}

/** A place where the values may end. */
interface Cut extends Pick<Cells, 'big' | 'little'> {
  readonly words: readonly Word[];
  readonly rest: string;
}

const binaryToHex = (digits: string): string =>
  digits.replace(/.{4}/g, (bits) => parseInt(bits, 2).toString(16));

const hasTextBars = (rest: string): boolean => /^\s*(?:\||>.*<$)/s.test(rest);

function wordsOf(body: string, digits: Digits): Word[] {
  const pattern = WORDS[digits];
  const words: Word[] = [];
  pattern.lastIndex = 0;
  for (let match; (match = pattern.exec(body));) {
    const hex = digits === 'hex' ? match[3]! : binaryToHex(match[3]!);
    words.push({ gap: match[1]!, isPrefixed: !!match[2], hex, end: pattern.lastIndex });
  }
  return words;
}

/**
 * Every place where the values may end. The text column follows two blanks, or one after a full row of readelf
 * or PowerShell.
 */
function cutsOf(body: string, digits: Digits): Cut[] {
  const all = wordsOf(body, digits);
  const cuts: Cut[] = [];
  let hex = '';
  for (let index = 0; index < all.length; index++) {
    const word = all[index]!;
    hex += word.hex;
    const isApart = body[word.end] !== ' ' || body[word.end + 1] === ' ' || body[word.end + 1] === '|';
    const mayBeFull = hex.length === 32 || body.length - word.end - 1 === hex.length / 2;
    if (body[word.end] === '-' || !(isApart || (mayBeFull && (hex.length >= 32 || word.hex.length >= 8)))) {
      continue;
    }
    if (cuts.length === MAX_CUTS) throw new BadLine('the row has too many columns');
    const [words, big] = [all.slice(0, index + 1), Buffer.from(hex, 'hex')];
    const sizes = words.map((each) => each.hex.length / 2);
    cuts.push({ words, big, little: reverseWords(big, sizes), rest: body.slice(word.end) });
  }
  return cuts;
}

/**
 * Splits a row at the same columns as the previous one, which is much faster than `cutsOf`. Undefined if it does
 * not fit.
 */
function cutLike({ words, big: { length } }: Cut, body: string): Cut | undefined {
  const big = Buffer.allocUnsafe(length);
  let [at, count] = [0, 0];
  for (const { gap, end } of words) {
    if (!body.startsWith(gap, at)) return undefined;
    for (at += gap.length; at < end; at += 2) {
      const value = (digitValue(body, at) << 4) | digitValue(body, at + 1);
      if (value < 0) return undefined;
      big[count++] = value;
    }
  }
  if (!body.startsWith('  ', at)) return undefined;
  const sizes = words.map(({ hex }) => hex.length / 2);
  return {
    words,
    big,
    little: words.length === length ? big : reverseWords(big, sizes),
    rest: body.slice(at),
  };
}

function ordersMatchingText(cut: Cut, test: (rest: string, bytes: Buffer) => boolean): ByteOrder[] {
  if (cut.big === cut.little) return test(cut.rest, cut.big) ? ['big', 'little'] : [];
  return (['big', 'little'] as const).filter((order) => test(cut.rest, cut[order]));
}

function ordersInAscii(cut: Cut, offset: string = ''): ByteOrder[] {
  const fits = offset.length === 16 ? withBlankZeros : inAscii;
  const plain = ordersMatchingText(cut, (rest, bytes) => textMatches(rest, bytes, fits));
  const bare = plain.length === 0 && bareText(cut.rest);
  return bare ? ordersMatchingText(cut, (_, bytes) => textMatches(bare, bytes, fits)) : plain;
}

/** Whether a row could end here, though its text is missing, stale or in another code page. */
function isPlausible({ words, big, rest }: Cut, row: Row, isAtText: boolean, hints: DumpHints): boolean {
  const first = words[0]!;
  if (words.some((word) => word.isPrefixed !== first.isPrefixed)) return false;
  if (first.isPrefixed) return rest === '';
  // This is gdb, whose values without 0x are decimal, octal or binary.
  if (row.isPrefixed && row.hasColon && !/^ {1,2}$/.test(first.gap)) return false;
  // This is od, which sets decimal values flush right.
  if (isOdRow(row) && first.gap.length > 2) return false;
  const inner = words.slice(1);
  if (hasTextBars(rest) && words.every(({ hex }) => hex.length === 2)) return true;
  if (inner.some(({ gap, hex }) => gap.length > (hex.length > first.hex.length ? 1 : 2))) return false;
  if (rest === '' || isAtText) return true;
  if (row.isPrefixed || isOdRow(row) || !/^(?: {2}|\t| *\|)/.test(rest)) return false;
  const isHalfWay = words.length === 8 && big.length === 8 && /^ {2}[\da-f]\w(?: |$)/i.test(rest);
  // `xxd -e` sets a short last word flush right.
  const isLastWord = rest.length === first.hex.length + 1 && /^ +(?:[\da-f]{2})+$/i.test(rest);
  if (isHalfWay || isLastWord) return false;
  // An edited row may have lost bytes and kept its text.
  const mayBeStale = hints.from && !/\s[\da-f]{2,}\s|\S *\t/i.test(rest);
  return rest.trimStart().length <= big.length || !!mayBeStale;
}

/** Debuggers and `xxd -e` print words as numbers, in rows that look like those of `xxd -g`. */
function usualOrder({ words, rest }: Cut, row: Row, hints: DumpHints): ByteOrder | undefined {
  if (words.some(({ isPrefixed, gap }) => isPrefixed || gap.length > 2)) return undefined;
  const hasText = rest !== '' && !hasTextBars(rest);
  const isBinutils = !row.hasColon && words[0]!.gap === ' ' && hasText;
  const isForXxd = hints.from === 'xxd' && row.hasColon && !row.isPrefixed && rest === '';
  const size = words[0]!.hex.length / 2;
  const isXxdPairs = size <= 2 && (row.hasColon || hasText);
  const isNoNumber = !Number.isInteger(Math.log2(size)) && !isOdRow(row);
  return isBinutils || isForXxd || isXxdPairs || isNoNumber ? 'big' : undefined;
}

function refusal(body: string, digits: Digits): BadLine {
  const [next] = /\S+/.exec(body.slice(wordsOf(body, digits).at(-1)?.end)) ?? [];
  return new BadLine(
    next ? `${quoted(next)} is not whole bytes in ${digits}` : 'cannot tell where the bytes of this row end',
  );
}

export function digitColumns(digits: Digits, hints: DumpHints): Notation {
  /** Where the text of the rows so far began. */
  let textColumn = Infinity;
  let last: { cut: Cut; usual: ByteOrder | undefined } | undefined;
  return (row) => {
    const { body } = row;
    const alike = last && cutLike(last.cut, body);
    const confirmed = alike ? ordersInAscii(alike, row.offset) : [];
    if (confirmed.length > 0)
      return { big: alike!.big, little: alike!.little, textOrders: confirmed, usualOrder: last!.usual };

    const columnOf = ({ rest }: Cut): number => (rest ? body.length - rest.trimStart().length : Infinity);
    const cuts = cutsOf(body, digits);
    let textOrders: ByteOrder[] = [];
    let cut = cuts.find((each) => (textOrders = ordersInAscii(each, row.offset)).length > 0);
    if (!cut) {
      const atText = cuts.find(
        (each) => each.rest && columnOf(each) >= textColumn && /^\s\s/.test(each.rest),
      );
      const plausible = cuts
        .slice(0, atText && cuts.indexOf(atText) + 1)
        .filter((each) => isPlausible(each, row, each === atText, hints));
      if (plausible.length !== 1) throw refusal(body, digits);
      cut = plausible[0]!;
      textOrders = ordersMatchingText(cut, textMatchesInEbcdic);
    }
    if (cut.big.length > 8 || textOrders.length > 0) textColumn = Math.min(textColumn, columnOf(cut));
    const usual = digits === 'binary' ? 'big' : usualOrder(cut, row, hints);
    if (digits === 'hex' && textOrders.length > 0) last = { cut, usual };
    return { big: cut.big, little: cut.little, textOrders, usualOrder: usual };
  };
}

/**
 * The bytes of a line that has no offset, if the text after them is theirs. With `isTail`, the text is that of a
 * whole row, and the bytes are its last.
 */
export function bytesBeforeText(line: string, isTail: boolean = false): Buffer | undefined {
  for (const cut of cutsOf(line, 'hex')) {
    if (!/^\s\s/.test(cut.rest)) continue;
    const tail = cut.rest.replace(/^\s*[|>](.{16})[|<]$/s, '$1').slice(-cut.big.length);
    if (isTail && cut.rest.length < USUAL_ROW + 2) continue;
    const orders = ordersInAscii(isTail ? { ...cut, rest: tail } : cut);
    const isNumber = cut.little !== cut.big && cut.words[0]!.hex.length > 4;
    if (orders.includes('little') && (isNumber || !orders.includes('big'))) {
      throw new BadLine('these words may be little-endian; copy whole rows, with their offsets');
    }
    if (orders.length > 0) return cut.big;
  }
  return undefined;
}
