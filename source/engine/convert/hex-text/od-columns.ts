// Rows of od, and of hexdump without -C: numbers or characters in cells of one width.
import { quoted } from '../../base/text/format.js';
import { BadLine } from '../text-input.js';
import { reverseWords, type Notation } from './row.js';
import { textMatches } from './text-column.js';

const ROW_LENGTH = 16;
const ESCAPES = '0......abtnvfr';

function cellsOf(values: string, width: number, shape: RegExp): string[] {
  const cells = values.match(new RegExp(`.{1,${width}}`, 'gs')) ?? [];
  const bad = cells.find((cell) => cell.length < width || !shape.test(cell));
  if (bad !== undefined) throw new BadLine(`${quoted(bad.trim())} is not a value like those before it`);
  return cells.map((cell) => cell.trim());
}

function splitText(body: string): [values: string, text: string] {
  const at = body.endsWith('<') ? body.search(/(?<=\w) {2,}>.+<$/s) : -1;
  return at < 0 ? [body, ''] : [body.slice(0, at), body.slice(body.indexOf('>', at) + 1, -1)];
}

/** Both tools fill the last word up with zeros. Its order is the machine's own, unless there is text to go by. */
function numbers(size: number, prefix: string, width: number, shape: RegExp): Notation {
  return ({ body }) => {
    const [values, text] = splitText(body);
    const words = cellsOf(values, width, shape).map((cell) => BigInt(prefix + cell).toString(16));
    if (words.some((word) => word.length > 2 * size))
      throw new BadLine('a value is too large for its column');
    const big = Buffer.from(words.map((word) => word.padStart(2 * size, '0')).join(''), 'hex');
    const bytes = { big, little: reverseWords(big, new Array<number>(words.length).fill(size)) };
    const textOrders = (['big', 'little'] as const).filter((order) =>
      textMatches(text, bytes[order].subarray(0, text.length)),
    );
    if (text.trim() && textOrders.length === 0) throw new BadLine('the text is not that of the values');
    return {
      ...bytes,
      textOrders,
      usualOrder: text ? undefined : 'little',
      padding: { length: size - 1, byte: 0 },
    };
  };
}

function characterValue(cell: string): number {
  if (cell.length === 3) return parseInt(cell, 8);
  return cell.length === 2 ? ESCAPES.indexOf(cell[1]!) : (cell || ' ').charCodeAt(0);
}

/** Spaces at the end of a row cannot be seen, so only the offsets tell how many there are. */
const characters =
  (rowLength: number): Notation =>
  ({ body }) => {
    const cells = cellsOf(body, 4, /^ (?: {2}[ -~]| \\[0abtnvfr]|0[0-3][0-7]|177|[23][0-7]{2})$/);
    const bytes = Buffer.alloc(Math.max(rowLength, cells.length), ' ');
    bytes.set(cells.map(characterValue));
    return {
      big: bytes,
      little: bytes,
      textOrders: [],
      padding: { length: bytes.length - cells.length, byte: 0x20 },
    };
  };

/** All but single bytes in hex, which every other tool prints too. */
export const OD_NOTATIONS: readonly Notation[] = [
  ...[2, 4, 8].map((size) => numbers(size, '0x', 2 * size + 1, /^ [\da-f]+$/i)),
  numbers(2, '0x', 8, /^ {4}[\da-f]{4}$/i),
  numbers(1, '0o', 4, /^ [0-7]+$/),
  numbers(2, '0o', 7, /^ [0-7]+$/),
  numbers(2, '0o', 8, /^ {2}[0-7]+$/),
  numbers(4, '0o', 12, /^ [0-7]+$/),
  numbers(1, '', 4, /^ +(?:0|[1-9]\d*)$/),
  numbers(2, '', 6, /^ +(?:0|[1-9]\d*)$/),
  numbers(4, '', 11, /^ +(?:0|[1-9]\d*)$/),
  numbers(2, '', 8, /^ {3}\d+$/),
  characters(ROW_LENGTH),
  // Characters in narrower rows. Listing this makes a dump ambiguous if its characters could also be read as
  // numbers.
  characters(0),
];
