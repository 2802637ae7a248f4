import { splitPrefix } from '../../commands/core/grammar/data.js';
import type { Search } from '../../commands/search/state.js';
import { isOddHex, isTextPrefix, type Surroundings } from '../../commands/search/typed-patterns.js';
import { counted, inBothBases } from '../../engine/base/text/format.js';
import { numberType, encodeNumber } from '../../engine/base/values/number-types.js';
import { extentOf, selectionSize } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { exactly, type MaskedBytes, type Pattern } from '../../engine/search/pattern.js';
import type { Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import { typedValueReading } from '../core/widgets/readings.js';

const BYTES_SHOWN = 24;

export const labelled = (label: string, text: string): Line => [
  { text: label.padEnd(10), style: 'muted' },
  text,
];

/** `DE ?? 4?`. A letter that matches in either case is shown in its upper case. */
export function showBytes({ value, mask }: MaskedBytes, { editor }: Ui): string {
  const digit = (index: number, shift: number): string =>
    (mask[index]! >> shift) & 0xf ? ((value[index]! >> shift) & 0xf).toString(16) : '?';
  const digits = Array.from(value.subarray(0, BYTES_SHOWN), (_, index) => digit(index, 4) + digit(index, 0));
  const text = digits.join(' ') + (value.length > BYTES_SHOWN ? ' ...' : '');
  return editor.settings.case === 'upper' ? text.toUpperCase() : text;
}

/** In a few words, how `typed` has been read, given what it came to. */
export function describeReading(
  read: string,
  typed: string,
  { isInTextPane, reversedSize = 0 }: Surroundings,
): string {
  const [prefix = 'hex'] = splitPrefix(read);
  if (prefix === 'hex') {
    if (typed.length === 2 * reversedSize && numberType(`u${reversedSize * 8}`) && /^[\da-f]+$/i.test(typed))
      return `hex in the order of the file; for the word write u${reversedSize * 8}:0x${typed}`;
    const looksLikeNumber = read === typed && /^([1-9]\d{2,}|0x[\da-f]{3,})$/i.test(typed);
    return looksLikeNumber ? `hex, byte by byte; for the number write u32:${typed}` : 'hex';
  }
  if (!isTextPrefix(prefix)) return typedValueReading(read) ?? prefix;
  const text = prefix === 'text' ? 'text' : `text in ${prefix}`;
  return !isInTextPane && read !== typed && isOddHex(typed) && /\d/.test(typed)
    ? `${text}: it has an odd number of hex digits`
    : text;
}

function showPattern(pattern: Pattern, ui: Ui): string {
  if (pattern.kind === 'regex') return `bytes that match /${pattern.source}/${pattern.ignoreCase ? 'i' : ''}`;
  if (pattern.kind === 'range') {
    if (pattern.outside) return `every NaN  (${counted(pattern.type.size, 'byte')})`;
    const [low, high] = [pattern.low, pattern.high].map((bound) =>
      showBytes(exactly(encodeNumber(pattern.type, bound)), ui),
    );
    return `${low} to ${high}`;
  }
  const isFolded = pattern.mask.some((bits) => ![0, 0x0f, 0xf0, 0xff].includes(bits));
  return `${showBytes(pattern, ui)}  (${counted(pattern.value.length, 'byte')}${isFolded ? ', either case' : ''})`;
}

/** How the dialog has read what was typed. */
export function previewSearch({ pattern, invert, area }: Search, { document }: View, ui: Ui): Line[] {
  const lines = [labelled(invert ? 'All but' : 'Looks for', showPattern(pattern, ui))];
  if (!area) return lines;
  const start = inBothBases(document.addresses.toAddress(extentOf(area).start));
  return [...lines, labelled('Within', `${counted(selectionSize(area), 'byte')} from ${start}`)];
}
