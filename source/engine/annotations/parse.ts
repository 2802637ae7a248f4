import { HexinkError } from '../base/errors.js';
import { readTextFile } from '../base/io/text-file.js';
import { MAX_SIZE } from '../base/range.js';
import { quoted } from '../base/text/format.js';
import { BRACKETS, isTag, MAX_WIDTH, sortBlocks, type Block, type Brackets, type Tag } from './model.js';

export const ANNOTATION_FILE_LIMIT = 64 * 1024 * 1024;

const USE_QUOTES = 'if it is text, put it in double quotes';

function parseAddress(word: string): bigint {
  const digits = /^(?:0x)?([\da-f]+)$/i.exec(word)?.[1];
  if (!digits)
    throw new HexinkError(
      `${quoted(word)} is not a hex offset; if the line is text, put it in double quotes`,
    );
  const address = digits.length > 64 ? MAX_SIZE : BigInt(`0x${digits}`);
  if (address >= MAX_SIZE) throw new HexinkError(`the offset ${quoted(word)} passes 2^64`);
  return address;
}

function splitComment(line: string): [text: string, comment: string] {
  const at = line.indexOf(';');
  return at < 0 ? [line.trim(), ''] : [line.slice(0, at).trim(), line.slice(at + 1).trim()];
}

function parseText(source: string): [text: string, comment: string] {
  if (!source.startsWith('"')) return splitComment(source);
  let end = 1;
  while (end < source.length && source[end] !== '"') end += source[end] === '\\' ? 2 : 1;
  if (end >= source.length) throw new HexinkError('the double quote is not closed');
  const [surplus, comment] = splitComment(source.slice(end + 1));
  if (surplus)
    throw new HexinkError(`${quoted(surplus)} follows the closing quote; write \\" for a quote in text`);
  return [source.slice(1, end).replace(/\\(["\\])/g, '$1'), comment];
}

function parseBlock(source: string, line: number): Block {
  const [offset = '', width, surplus] = splitComment(source)[0].split(/\s+/, 3);
  const address = parseAddress(offset);
  if (width !== undefined && !(/^\d+$/.test(width) && Number(width) >= 1 && Number(width) <= MAX_WIDTH)) {
    const hint = /^(0x)?[\da-f]+$/i.test(width) ? '' : '; if the line is text, put it in double quotes';
    throw new HexinkError(`the width ${quoted(width)} is not a decimal number from 1 to ${MAX_WIDTH}${hint}`);
  }
  if (surplus) throw new HexinkError(`${quoted(surplus)} follows the width; text goes on a line of its own`);
  return {
    kind: 'block',
    address,
    width: width ? Number(width) : undefined,
    entries: [],
    line,
    lastLine: line,
  };
}

function parseStop(source: string, line: number): Block {
  const address = parseAddress(splitComment(source.slice(1))[0]);
  return { kind: 'stop', address, entries: [], line, lastLine: line };
}

function parseTag(source: string, brackets: Brackets, line: number): Tag {
  const end = splitComment(source)[0].indexOf(brackets[1]!);
  if (end < 0) throw new HexinkError(`the tag has no closing ${brackets[1]}; ${USE_QUOTES}`);
  const spelling = source.slice(0, end + 1);
  const offsets = source.slice(1, end).split('-', 3);
  if (offsets.length > 2) throw new HexinkError(`${quoted(spelling)} is not FIRST-LAST; ${USE_QUOTES}`);
  const [first = 0n, last = first] = offsets.map((word) => parseAddress(word.trim()));
  if (last < first) throw new HexinkError(`the tag ${spelling} ends before it starts`);
  const [text, comment] = parseText(source.slice(end + 1).trim());
  return { brackets, range: { start: first, end: last + 1n }, spelling, text, comment, line };
}

function addTag(block: Block, tag: Tag): void {
  const other = block.entries.filter(isTag).find(({ brackets }) => brackets === tag.brackets);
  if (other) {
    throw new HexinkError(
      `a second ${tag.brackets} tag in one block (the first is on line ${other.line}); use other brackets, or start a block`,
    );
  }
  block.entries.push(tag);
}

function addText(block: Block, source: string): void {
  const [text] = parseText(source);
  if (!source.startsWith('"') && /^(?:[\da-f]+\s+\d+|\d[\da-f]*)$/i.test(text)) {
    throw new HexinkError(`${quoted(text)} looks like a block line; write 0x${text}, or ${USE_QUOTES}`);
  }
  block.entries.push(text);
}

function parseLine(source: string, line: number, blocks: Block[]): void {
  const brackets = BRACKETS.find((pair) => pair[0] === source[0]);
  if (source[0] === '0') blocks.push(parseBlock(source, line));
  else if (source[0] === '-') blocks.push(parseStop(source, line));
  else if (brackets) addTag(blocks.at(-1)!, parseTag(source, brackets, line));
  else addText(blocks.at(-1)!, source);
  blocks.at(-1)!.lastLine = line;
}

/** The blocks in order, the preamble first. Throws "name:line: cause". */
export function parseAnnotations(text: string, name: string): Block[] {
  const blocks: Block[] = [{ kind: 'preamble', address: 0n, entries: [], line: 0, lastLine: 0 }];
  for (const [index, line] of text.split('\n').entries()) {
    const source = line.trim();
    try {
      if (source !== '' && source[0] !== ';') parseLine(source, index + 1, blocks);
    } catch (error) {
      throw error instanceof HexinkError ? new HexinkError(`${name}:${index + 1}: ${error.message}`) : error;
    }
  }
  return sortBlocks(blocks);
}

export function readAnnotations(path: string): Block[] {
  return parseAnnotations(readTextFile(path, ANNOTATION_FILE_LIMIT), path);
}
