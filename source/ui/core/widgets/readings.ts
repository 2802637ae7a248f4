// How the fields of a dialog were read: the one way in which a number is shown back to whoever typed it.
import { splitPrefix, typeOfPrefix } from '../../../commands/core/grammar/data.js';
import { parseInteger } from '../../../commands/core/grammar/number.js';
import { parseOffset, parseRange, scopeOf } from '../../../commands/core/grammar/offset.js';
import { lengthOf } from '../../../engine/base/range.js';
import { inBothBases } from '../../../engine/base/text/format.js';
import type { Codec } from '../../../engine/base/values/codec.js';
import { wrap, type Line } from '../cells/line.js';
import { radixOf } from '../panes/numbers.js';
import type { Ui } from '../ui.js';
import type { Field, Reading } from './fields.js';

const LABEL = 'Read as ';

/** For a count or a size, whose bare digits are decimal. */
export const integerReading: Reading = (text) => inBothBases(parseInteger(text));

/** For a field that takes names and other things as well. */
export const readingIfInteger: Reading = (text) =>
  /^\s*[-+]?(\d+[kmgt]?|0x[\da-f]+|0b[01]+)\s*$/i.test(text) ? integerReading(text.trim()) : undefined;

/** For an offset, whose bare digits are in the base in which offsets are shown. */
export function offsetReading(ui: Ui): Reading {
  return (text) => {
    const scope = scopeOf(ui.editor.view);
    return inBothBases(scope.addresses.toAddress(parseOffset(text, radixOf(ui))(scope)));
  };
}

export function rangeReading(ui: Ui): Reading {
  return (text) => {
    const scope = scopeOf(ui.editor.view);
    const range = parseRange(text, radixOf(ui))(scope);
    const length = lengthOf(range);
    const start = inBothBases(scope.addresses.toAddress(range.start));
    return `${inBothBases(length)} ${length === 1n ? 'byte' : 'bytes'} from ${start}`;
  };
}

/** For a value of a type. Only an integer has bases to tell apart. */
export function valueReading({ kind }: Codec): Reading | undefined {
  return kind === 'integer' || kind === 'leb128' ? integerReading : undefined;
}

/** For `u32:100`, or a range such as `u32:1..=9`. Undefined if the prefix is no type. */
export const typedValueReading: Reading = (text) => {
  const [prefix, rest] = splitPrefix(text);
  const ordered = prefix === undefined ? undefined : typeOfPrefix(prefix);
  if (!ordered) return undefined;
  const read = valueReading(ordered.type);
  if (!read) return prefix;
  return `${prefix} ${rest
    .split(/\.\.=?/)
    .map(read)
    .join(rest.includes('..=') ? ' to ' : ' up to ')}`;
};

/** At least one row if any field has a reading, so that the dialog does not jump. `failed` hears of bad text. */
export function readingLines(
  fields: readonly Field[],
  width: number,
  failed: (error: unknown) => void,
): Line[] {
  const readable = fields.filter(({ options }) => options.reading);
  if (readable.length === 0) return [];
  const parts = readable.flatMap(({ label, options, value }) => {
    try {
      const reading = value === '' ? undefined : options.reading!(String(value));
      return reading === undefined ? [] : { label, reading };
    } catch (error) {
      failed(error);
      return [];
    }
  });
  if (parts.length === 0) return [''];
  const needsLabels = parts.length > 1 || parts[0]!.label !== readable[0]!.label;
  const text = parts
    .map(({ label, reading }) => (needsLabels ? `${label}: ${reading}` : reading))
    .join(';  ');
  return wrap(text, width - LABEL.length).map((row, y) => [
    { text: y === 0 ? LABEL : ' '.repeat(LABEL.length), style: 'muted' },
    row,
  ]);
}
