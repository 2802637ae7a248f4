import code from '../../generated/dump-kernel.js';
import { byteClass } from '../base/byte-class.js';
import { loadKernel } from '../base/load-kernel.js';
import { ASCII, UNPRINTABLE } from '../base/text/code-page.js';
import { RESET } from '../base/text/terminal-text.js';
import type { RowLayout } from './layout.js';
import { TONE_CODES } from './text-paper.js';

type Place = 'DIGITS' | 'ROW_END' | 'GAPS' | 'COLORS' | 'CELLS' | 'PLAN' | 'INPUT' | 'OUTPUT' | 'OUTPUT_SIZE';
type Count = (from: number, rows: number, width: number) => number;
type Format = (from: number, rows: number, width: number, address: bigint, ...lengths: number[]) => number;
type Exports = Record<Place, { readonly value: number }> &
  Record<'repeatedRows' | 'distinctRows', Count> &
  Record<'plainRows' | 'tableRows', Format> & { memory: WebAssembly.Memory };

/** Formats whole rows of `input` from position `from`, and passes the text on in batches. */
export type RowFormatter = (
  from: number,
  rows: number,
  address: bigint,
  emit: (text: Uint8Array) => void,
) => void;

/** The loops of a dump that see every byte. Positions are in `input`, and a row must lie before `from`. */
export interface RowKernel {
  readonly input: Uint8Array;
  /** How many of the rows, from the first on, equal the row before them. */
  readonly repeatedRows: Count;
  /** How many of the rows, from the first on, differ from the row before them. */
  readonly distinctRows: Count;
  /** Undefined for a layout that only `paintRow` can do. It is valid until the next call. */
  formatter(layout: RowLayout, colored: boolean): RowFormatter | undefined;
}

const INPUT_SIZE = 257 * 1024;
const LONGEST_CELL = 28;

export function plainRowKernel(inputSize: number = INPUT_SIZE): RowKernel {
  const input = Buffer.alloc(inputSize);
  const countWhile =
    (isRepeat: boolean): Count =>
    (from, rows, width) => {
      let count = 0;
      for (let at = from; count < rows; count++, at += width) {
        if ((input.compare(input, at - width, at, at, at + width) === 0) !== isRepeat) break;
      }
      return count;
    };
  return {
    input,
    repeatedRows: countWhile(true),
    distinctRows: countWhile(false),
    formatter: () => undefined,
  };
}

/** Writes the plan of the hex part, and gives its length. */
function writePlan(plan: Buffer, { afterOffset, gaps, textBar, width }: RowLayout): number {
  const pattern = afterOffset + gaps.map((gap) => ' '.repeat(gap)).join('HL') + textBar;
  plan.fill(0, 0, 64 * Math.ceil(pattern.length / 16));
  let column = 0;
  for (const [index, character] of [...pattern].entries()) {
    const [step, lane] = [64 * (index >> 4), index & 15];
    if (lane === 0) plan[step + 48] = Math.min(column, width - 1);
    plan[step + lane] = column - plan[step + 48]!;
    if (character === 'H') plan[step + 16 + lane] = 0xff;
    else if (character === 'L') column++;
    else plan.write(character, step + 32 + lane, 'latin1');
  }
  return pattern.length;
}

function writeTables(
  memory: Buffer,
  kernel: Exports,
  layout: RowLayout,
  colored: boolean,
  digits: string,
): void {
  memory.set(layout.gaps, kernel.GAPS.value);
  const allBytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  for (const [byte, glyph] of layout.codePage.glyphs(allBytes, 0n).entries()) {
    const [color, cell] = [kernel.COLORS.value + 8 * byte, kernel.CELLS.value + 8 * byte];
    memory.write((colored ? TONE_CODES[byteClass(byte)] : '').padEnd(8, '\0'), color, 'latin1');
    memory[cell + 4] = memory.write(
      glyph === UNPRINTABLE ? layout.unprintable : String.fromCodePoint(glyph),
      cell,
    );
    memory.write(digits[byte >> 4]! + digits[byte & 15]!, cell + 6, 'latin1');
  }
}

function formatterFor(kernel: Exports, layout: RowLayout, colored: boolean): RowFormatter | undefined {
  const { width, codePage, textBar } = layout;
  const isPlain = !colored && codePage === ASCII && layout.unprintable === '.';
  if (
    layout.cells ||
    layout.decimalOffsets ||
    codePage.context > 0 ||
    (!isPlain && layout.dialect !== 'hexink')
  )
    return undefined;
  const memory = Buffer.from(kernel.memory.buffer);
  const digits = layout.upperCase ? '0123456789ABCDEF' : '0123456789abcdef';
  memory.write(digits, kernel.DIGITS.value);
  const endLength = memory.write(`${textBar}${colored ? RESET : ''}\n`, kernel.ROW_END.value);
  const hexLength = isPlain ? writePlan(memory.subarray(kernel.PLAN.value), layout) : 0;
  if (!isPlain) writeTables(memory, kernel, layout, colored, digits);
  const format = isPlain ? kernel.plainRows : kernel.tableRows;
  const output = new Uint8Array(kernel.memory.buffer, kernel.OUTPUT.value);
  const batch = Math.floor(kernel.OUTPUT_SIZE.value / (64 + width * LONGEST_CELL));
  return (from, rows, address, emit) => {
    for (let done = 0; done < rows; done += batch) {
      const [skip, count] = [done * width, Math.min(batch, rows - done)];
      const first = address + BigInt(skip);
      emit(
        output.subarray(
          0,
          format(from + skip, count, width, first, layout.offsetDigits, endLength, hexLength),
        ),
      );
    }
  };
}

export function rowKernel(inputSize: number = INPUT_SIZE): RowKernel {
  const kernel = loadKernel<Exports>(code);
  if (!kernel) return plainRowKernel(inputSize);
  return {
    input: new Uint8Array(kernel.memory.buffer, kernel.INPUT.value, inputSize),
    repeatedRows: kernel.repeatedRows,
    distinctRows: kernel.distinctRows,
    formatter: (layout, colored) => formatterFor(kernel, layout, colored),
  };
}
