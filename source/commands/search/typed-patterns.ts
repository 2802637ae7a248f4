// What is typed by hand with no prefix. Commands never guess, so a prefix is put before it here.
import { HexinkError } from '../../engine/base/errors.js';
import { findCodePage } from '../../engine/base/text/code-page.js';
import { quoted } from '../../engine/base/text/format.js';
import { cellFormatOf } from '../core/caret-cell.js';
import type { Editor } from '../core/editor.js';
import { hexDigits, splitPrefix, typeOfPrefix } from '../core/grammar/data.js';
import { parseMaskedData } from './pattern.js';

/** Where the typing happens. */
export interface Surroundings {
  /** Of text in the text pane's code page, with its colon. */
  readonly textPrefix: string;
  readonly isInTextPane: boolean;
  /** The bytes of a hex cell that shows its last byte first; else absent. */
  readonly reversedSize?: number;
}

export function surroundingsOf({ settings, view }: Editor): Surroundings {
  const textPrefix = settings.codepage === 'ascii' ? 'text:' : `${settings.codepage}:`;
  const { kind, size, littleEndian } = cellFormatOf(settings);
  const reversedSize = kind === 'hex' && littleEndian ? size : undefined;
  return { textPrefix, isInTextPane: view.pane === 'text', reversedSize };
}

const NOT_TEXT = ['hex', 'base64', 'file', 'regex'];
const HEX_DIGITS_ONLY = /^\s*((0x|\\x)?[\da-f?]+[\s,]*)$|^[\da-f?\s,]*$/i;

function succeeds(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

const isHex = (text: string): boolean => /[^\s,]/.test(text) && succeeds(() => hexDigits(text, true));
export const isOddHex = (text: string): boolean =>
  /[^\s,]/.test(text) && !isHex(text) && HEX_DIGITS_ONLY.test(text);
export const isTextPrefix = (prefix: string): boolean =>
  prefix === 'text' || (!NOT_TEXT.includes(prefix) && !typeOfPrefix(prefix) && !!findCodePage(prefix));

/** Undefined too where the word before a colon names nothing, as in `http://` or `Error: `. */
function prefixOf(typed: string): string | undefined {
  const [prefix] = splitPrefix(typed);
  return prefix && (NOT_TEXT.includes(prefix) || typeOfPrefix(prefix) || isTextPrefix(prefix))
    ? prefix
    : undefined;
}

/** The PATTERN that is meant. What is not hex is text, and in the text pane everything is. */
export function readPattern(typed: string, { textPrefix, isInTextPane }: Surroundings): string {
  return typed === '' || prefixOf(typed) || (!isInTextPane && isHex(typed)) ? typed : textPrefix + typed;
}

/** After `u32:100`, `2000` is a number and `ff ff ff ff` is bytes. `12345678` could be either. */
function replacementOfValue(typed: string, prefix: string): string {
  const value = `${prefix}:${typed}`;
  if (!isHex(typed)) return value;
  if (!succeeds(() => parseMaskedData(value))) return typed;
  if (parseMaskedData(typed).value.length !== parseMaskedData(value).value.length) return value;
  throw new HexinkError(`${quoted(typed)} can be read in two ways; write ${value} or hex:${typed}`);
}

/** What replaces a pattern, which is given as it was typed. Text is replaced by text, and a number by a number. */
export function readReplacement(typed: string, pattern: string, surroundings: Surroundings): string {
  if (typed === '' || prefixOf(typed)) return typed;
  const { textPrefix, isInTextPane } = surroundings;
  if (readPattern(pattern, surroundings) !== pattern) return textPrefix + typed;
  const prefix = prefixOf(pattern) ?? 'hex';
  if (typeOfPrefix(prefix)) return replacementOfValue(typed, prefix);
  if (prefix === 'hex') {
    // A slip in hex must be refused, not written as text.
    return isHex(typed) || isOddHex(typed) ? typed : textPrefix + typed;
  }
  if (!isInTextPane && isHex(typed)) return typed;
  return (isTextPrefix(prefix) ? `${prefix}:` : textPrefix) + typed;
}
