import { HexinkError } from '../../../engine/base/errors.js';
import { quoted } from '../../../engine/base/text/format.js';

export interface Word {
  readonly text: string;
  /** `--name` or `--name=value`, with its dashes outside any quotes. */
  readonly isFlag: boolean;
}

const WORD = /(?:[^\s"']+|"[^"]*"|'[^']*')+|["']/g;

/** Splits at spaces. Quotes keep spaces and leave backslashes alone; `#` opening a word starts a comment. */
export function splitWords(line: string): Word[] {
  const words: Word[] = [];
  for (const [raw] of line.matchAll(WORD)) {
    if (raw.startsWith('#')) break;
    if (raw === '"' || raw === "'") throw new HexinkError(`unclosed ${raw} in ${quoted(line)}`);
    words.push({ text: raw.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'), isFlag: /^--[a-z]/i.test(raw) });
  }
  return words;
}

/** Any text as one word of a command line. */
export function quoteWord(text: string): string {
  if (/^(?!--|#)[^\s"']+$/.test(text)) return text;
  return text.includes('"') ? `'${text.replaceAll("'", `'"'"'`)}'` : `"${text}"`;
}
