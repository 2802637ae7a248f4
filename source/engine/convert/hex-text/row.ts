// The lines of a dump, before anything is known of how its values are written.

export type ByteOrder = 'big' | 'little';

/** What the user has said of a dump. */
export interface DumpHints {
  /** A paste has none. */
  readonly from?: 'xxd' | 'hexdump';
  readonly endian?: ByteOrder;
  readonly offsets?: 'hex' | 'dec' | 'oct';
  /** The offsets will be kept as addresses, so the first must be certain too. */
  readonly keepsAddresses?: boolean;
}

export interface Row {
  /** Its digits, in a radix yet to be found. */
  readonly offset: string;
  /** The offset begins with `0x`. */
  readonly isPrefixed: boolean;
  readonly hasColon: boolean;
  /** All that follows. Empty where the line only gives the offset of the end. */
  readonly body: string;
}

/** The values of one row. */
export interface Cells {
  /** With each word read in either order. They are one array where the order makes no difference. */
  readonly big: Buffer;
  readonly little: Buffer;
  /** The byte orders that agree with the text column. */
  readonly textOrders: readonly ByteOrder[];
  /** The order of the tool that lays rows out like this, if only one does. */
  readonly usualOrder?: ByteOrder;
  /** In the last row, up to `length` bytes at the end may be filling. */
  readonly padding?: { readonly length: number; readonly byte: number };
}

/** Reads the rows of one dump in turn, and throws `BadLine` at one that is written in another way. */
export type Notation = (row: Row) => Cells;

/** What tools print round their rows, and the prompts that are copied with them. */
const HEADINGS = [
  /^(?:\((?:gdb|lldb)\)|(?:pwndbg|gef|l?kd|\d+: ?(?:\d+|kd)|PS .*|\[0x[\da-f]+\]|=)[>\u27a4]|[$#])(?: |$)/,
  /^(?:Contents of section|Hex dump of section|NOTE: This section|Path:|Label:|==> )/,
  /^\S+: +file format \S+$/,
  /^(?:- offset -|Offset(?:\([hdo]\))?) +(?:Bytes|0|[\da-f]{1,2} ?[\da-f]{1,2} )/i,
  /^(?:\d\d:\d\d:\d\d\.\d+ |Frame \(\d+ bytes?\):$)/,
  /^[-+\u2500\u250c\u2510\u2514\u2518\u252c\u2534 ]{8,}$/,
];
const HEADING = new RegExp(HEADINGS.map(({ source }) => source).join('|'), 'i');
const OFFSET = /^(0x)?([\da-f]{8}`[\da-f]{8}|[\da-f]{1,16})(?: <.*?>(?=:\s))?(:| -(?= )|(?=\s|$))/i;
const BOXED = /^[\u2502|]([\da-f]+|\*) *[\u2502|]([\da-f ]+)[\u250a|]([\da-f ]+)[\u2502|]/i;

const BRACKETED = /^[\da-f]{8,16}(?:[ [\]()<>{}]{1,6}[\da-f]{2})+[\])>}]*(?= |$)/;

export const isPageHeading = (line: string): boolean =>
  / {2}Page \d+ of \d+$/.test(line) && !/^[\da-f]{8,} /i.test(line);

/** Whether this is a row of an annotated dump, with brackets round some of its bytes. */
export const isBracketed = (line: string): boolean =>
  /^[\da-f]{8,16}(?: | +\w\w(?: {1,2}\w\w)* ?)[[(<{]+[\da-f]{2}[ \])>}]/.test(line);

/** A line of an annotated dump without its brackets. A note comes out empty. */
export function withoutAnnotations(line: string): string {
  if (!/^(?:[\da-f]{8,16} |\*$)/.test(line)) return '';
  return line.replace(BRACKETED, (values) => values.replace(/\W/g, ' '));
}

export const isHeading = (line: string): boolean => HEADING.test(line);

/** The column numbers above the rows of PowerShell's Format-Hex. */
export const isRuler = (untrimmed: string): boolean => /^ {8,}00 01 02 03 .* 0E 0F *$/i.test(untrimmed);

/** Without colours, and without the box and the text that hexyl draws. */
export function plainLine(line: string): string {
  const plain = line.includes('\x1b') ? line.replace(/\x1b\[[\d;]*m/g, '').trim() : line;
  const [, offset, left, right] = BOXED.exec(plain) ?? [];
  if (offset === undefined) return plain;
  const values = `${left}${right}`.trim();
  return values ? `${offset}  ${values}  ||` : offset;
}

export function splitRow(line: string): Row | undefined {
  const [lead, prefix, digits = '', mark] = OFFSET.exec(line) ?? [];
  if (lead === undefined) return undefined;
  const body = line.slice(lead.length);
  return { offset: digits.replace('`', ''), isPrefixed: !!prefix, hasColon: !!mark, body };
}

/** The layout of od, and of hexdump without -C. */
export const isOdRow = ({ offset, isPrefixed, hasColon }: Row): boolean =>
  !isPrefixed && !hasColon && (offset.length === 6 || offset.length === 7);

/** `sizes` are those of the words, in bytes. */
export function reverseWords(bytes: Buffer, sizes: readonly number[]): Buffer {
  const reversed = Buffer.allocUnsafe(bytes.length);
  let start = 0;
  for (const size of sizes) {
    for (let index = 0; index < size; index++) reversed[start + index] = bytes[start + size - 1 - index]!;
    start += size;
  }
  return reversed.equals(bytes) ? bytes : reversed;
}
