// Adds to an annotation file, leaving every byte that its author wrote as it is.
import { existsSync } from '../base/io/files.js';
import { readSmallFile } from '../base/io/small-file.js';
import { decodeText, editText } from '../base/io/text-file.js';
import type { Range } from '../base/range.js';
import { formatBlock, formatTag } from './format.js';
import { BRACKETS, isTag, MAX_WIDTH, type Block } from './model.js';
import { ANNOTATION_FILE_LIMIT, parseAnnotations } from './parse.js';

/** A tag further than this many rows from the start of its block gets a block of its own, to stand near it. */
const NEAR_ROWS = 4;

/** The number of the line after which a block that follows `block` belongs. */
function lineAfter(block: Block, blocks: readonly Block[], lines: readonly string[]): number {
  if (block.kind !== 'preamble') return block.lastLine;
  const first = blocks.slice(1).reduce((least, { line }) => Math.min(least, line), Infinity);
  if (first === Infinity) return lines.length;
  // Comments that touch the first block stay with it, unless they head the file.
  let line = first - 1;
  while (line > block.lastLine && lines[line - 1]!.trim().startsWith(';')) line--;
  return line === 0 ? first - 1 : line;
}

/** `text` is clean. Gives the number of the line after which to add, and the lines to add. */
function planTag(text: string, name: string, range: Range, label: string, width: number): [number, string[]] {
  const blocks = parseAnnotations(text, name);
  const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const before = blocks.filter(({ address }) => address <= range.start);
  const block = before.at(-1)!;
  const rowWidth = before.findLast((earlier) => earlier.width)?.width ?? Math.min(width, MAX_WIDTH);
  const taken = block.entries.filter(isTag).map(({ brackets }) => brackets);
  const free = BRACKETS.find((brackets) => !taken.includes(brackets));
  const indentOf = (line: number): string => /^[ \t]*/.exec(lines[line - 1] ?? '')![0];
  if (block.kind === 'block' && free && range.start - block.address < NEAR_ROWS * rowWidth) {
    return [block.lastLine, [indentOf(block.lastLine) + formatTag(free, range, label)]];
  }
  const line = lineAfter(block, blocks, lines);
  const added = [
    formatBlock(range.start, rowWidth),
    indentOf(block.lastLine) + formatTag('[]', range, label),
  ];
  return [line, [...(lines[line - 1]?.trim() ? [''] : []), ...added]];
}

function insertLines(text: string, after: number, added: readonly string[]): string {
  const breaks = [...text.matchAll(/\r*\n|\r/g)];
  const newline = breaks[0]?.[0] ?? '\n';
  const lastBreak = breaks[after - 1];
  const at = after === 0 ? 0 : lastBreak ? lastBreak.index + lastBreak[0].length : text.length;
  const insertion = (after > 0 && !lastBreak ? newline : '') + added.map((line) => line + newline).join('');
  return text.slice(0, at) + insertion + text.slice(at);
}

/** The file with a tag for each range of addresses. `width` serves a new block where the file has set none. */
export function withTags(path: string, ranges: readonly Range[], label: string, width: number): Uint8Array {
  let bytes = existsSync(path) ? readSmallFile(path, ANNOTATION_FILE_LIMIT) : new Uint8Array();
  for (const range of ranges) {
    const plan = planTag(decodeText(bytes, path), path, range, label, width);
    bytes = editText(bytes, (text) => insertLines(text, ...plan));
  }
  return bytes;
}
