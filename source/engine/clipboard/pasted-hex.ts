import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';

/** Blanks text out and keeps its lines, so that a fault further on is still reported on its own line. */
const blanked = (text: string): string => text.replace(/[^\n]+/g, ' ');

/** Of the `screen` format, the columns that its header marks as hex. */
function hexColumns(text: string): string | undefined {
  const [header, lead = '', labels = ''] = /^(\s*Offset +)(00[\da-f ]*) {2}\S+ *$/im.exec(text) ?? [];
  if (header === undefined || !text.startsWith(header)) return undefined;
  const start = lead.length - lead.lastIndexOf('\n') - 1;
  const rows = text.slice(header.length).split('\n');
  return blanked(header) + rows.map((row) => row.slice(start, start + labels.length)).join('\n');
}

/** Of a C array, what stands between the braces, less its comments. */
function arrayValues(text: string): string | undefined {
  const [open, close] = [text.indexOf('{'), text.lastIndexOf('}')];
  if (open < 0 || close < open) return undefined;
  const values = text.slice(open + 1, close).replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, blanked);
  return blanked(text.slice(0, open)) + values;
}

function digitsOf(word: string): string {
  const digits = word.replace(/^(0x|\\x)/i, '');
  if (!/^[\da-f]+$/i.test(digits)) throw new HexinkError(`${quoted(word)} is not hex`);
  if (digits.length % 2 === 1) throw new HexinkError(`${quoted(word)} has an odd number of hex digits`);
  return digits;
}

/** In C, `10` is decimal: to read it as hex would paste another byte than was meant. */
function digitsOfValue(word: string): string {
  if (!/^0x[\da-f]{1,2}$/i.test(word)) throw new HexinkError(`${quoted(word)} is not a byte such as 0x1f`);
  return word.slice(2).padStart(2, '0');
}

/** Reads every hex form that can be copied, and bytes set apart by commas or colons. */
export function parsePastedHex(pasted: string): Uint8Array {
  const text = pasted.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const columns = hexColumns(text);
  const values = columns === undefined ? arrayValues(text) : undefined;
  const lines = (columns ?? values ?? text).trimEnd().split('\n');
  const bytes = Buffer.alloc(text.length >> 1);
  let length = 0;
  for (const [index, line] of lines.entries()) {
    try {
      const words = line.split(/[\s,:"']+|(?=\\x)/i).filter(Boolean);
      length += bytes.write(
        words.map(values === undefined ? digitsOf : digitsOfValue).join(''),
        length,
        'hex',
      );
    } catch (error) {
      if (!(error instanceof HexinkError)) throw error;
      throw new HexinkError(`cannot paste${lines.length > 1 ? ` line ${index + 1}` : ''}: ${error.message}`);
    }
  }
  return bytes.subarray(0, length);
}
