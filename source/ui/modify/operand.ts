// What is typed into the Modify dialog's fields, in the grammar of commands.
import { parseData, parseNumberOfType, splitPrefix } from '../../commands/core/grammar/data.js';
import { parseInteger } from '../../commands/core/grammar/number.js';
import { namesFile } from '../../commands/core/value-kinds.js';
import { HexinkError } from '../../engine/base/errors.js';
import { counted, inBothBases, quoted } from '../../engine/base/text/format.js';
import type { NumberType } from '../../engine/base/values/number-types.js';
import { takesKey, type OperationName } from '../../engine/modify/operation.js';
import { typedValueReading } from '../core/widgets/readings.js';

export interface Operand {
  /** A key is DATA that repeats byte by byte. Anything else is one number. */
  readonly isKey: boolean;
  readonly text: string;
}

/** Digits that no decimal number has: `5a`, `00ff`, or `07`, which is the same in both bases. */
const ONLY_HEX = /^([\da-f]*[a-f][\da-f]*|0+\d)$/i;

/** Bare digits are decimal, as in commands, unless they can only be hex. Several bytes are a key. */
export function readOperand(typed: string, name: OperationName, type: NumberType): Operand {
  const text = typed.trim();
  if (type.kind === 'float') return { isKey: false, text };
  const asNumber = ONLY_HEX.test(text) ? `0x${text}` : text;
  if (!takesKey(name) || type.size > 1) return { isKey: false, text: asNumber };
  const isSeveralBytes = /[\s,\\]/.test(text) || (text.length > 2 && ONLY_HEX.test(text));
  if (splitPrefix(text)[0] || isSeveralBytes) return { isKey: true, text: typed.trimStart() };
  if (/^[g-z]|^[a-z]{3}/i.test(text))
    throw new HexinkError(`${quoted(text)} is not a number; for a key of text write text:${text}`);
  const value = parseInteger(asNumber);
  if (value > 0xffn) {
    throw new HexinkError(
      `${inBothBases(value)} does not fit ${type.name}; choose a wider type, or write a key as bytes: 12 34`,
    );
  }
  return { isKey: false, text: asNumber };
}

export function dataReading(data: string): string {
  if (namesFile(data)) return 'the bytes of a file';
  const [prefix = 'hex'] = splitPrefix(data);
  const bytes = parseData(data).bytes();
  if (prefix === 'hex' && bytes.length === 1) return `the byte ${inBothBases(BigInt(bytes[0]!))}`;
  return typedValueReading(data) ?? `${counted(bytes.length, 'byte')} of ${prefix}`;
}

export function operandReading({ isKey, text }: Operand, type: NumberType): string {
  if (isKey) return `a key that repeats: ${dataReading(text)}`;
  const value = parseNumberOfType(type, text);
  return typeof value === 'bigint' ? inBothBases(value) : `${value}, a float`;
}
