// What is typed into the search dialogs with no prefix. Commands never guess, so a prefix is put before it here.
import { hexDigits, splitPrefix, typeOfPrefix } from '../../commands/core/grammar/data.js';
import { parseMaskedData } from '../../commands/search/pattern.js';
import { HexinkError } from '../../engine/base/errors.js';
import { findCodePage } from '../../engine/base/text/code-page.js';
import { quoted } from '../../engine/base/text/format.js';
import { typedValueReading } from '../core/widgets/readings.js';

/** Where the typing happens. */
export interface Surroundings {
  /** Of text in the text pane's code page, with its colon. */
  readonly textPrefix: string;
  readonly isInTextPane: boolean;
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
const isOddHex = (text: string): boolean => /[^\s,]/.test(text) && !isHex(text) && HEX_DIGITS_ONLY.test(text);
const isTextPrefix = (prefix: string): boolean =>
  prefix === 'text' || (!NOT_TEXT.includes(prefix) && !typeOfPrefix(prefix) && !!findCodePage(prefix));

/** Undefined too where the word before a colon names nothing, as in `http://` or `Error: `. */
export function prefixOf(typed: string): string | undefined {
  const [prefix] = splitPrefix(typed);
  return prefix && (NOT_TEXT.includes(prefix) || typeOfPrefix(prefix) || isTextPrefix(prefix))
    ? prefix
    : undefined;
}

/** What is not hex is text. In the text pane everything is. */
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

/** In a few words, how `typed` has been read, given what it came to. */
export function describeReading(read: string, typed: string, { isInTextPane }: Surroundings): string {
  const [prefix = 'hex'] = splitPrefix(read);
  if (prefix === 'hex') {
    const looksLikeNumber = read === typed && /^([1-9]\d{2,}|0x[\da-f]{3,})$/i.test(typed);
    return looksLikeNumber ? `hex, byte by byte; for the number write u32:${typed}` : 'hex';
  }
  if (!isTextPrefix(prefix)) return typedValueReading(read) ?? prefix;
  const text = prefix === 'text' ? 'text' : `text in ${prefix}`;
  return !isInTextPane && read !== typed && isOddHex(typed) && /\d/.test(typed)
    ? `${text}: it has an odd number of hex digits`
    : text;
}
