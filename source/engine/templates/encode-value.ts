import { isUtf8 } from 'node:buffer';
import { HexinkError } from '../base/errors.js';
import { didYouMean } from '../base/text/did-you-mean.js';
import { counted, quoted } from '../base/text/format.js';
import {
  checkFit,
  integerBytes,
  PLAIN_STYLE,
  type NumberGrammar,
  type ValueStyle,
} from '../base/values/codec.js';
import type { Field } from './fields/field.js';
import { LeafField } from './fields/leaf-field.js';
import { codeUnitOf, encodeString } from './fields/text-encoding.js';
import { toInteger } from './language/operators.js';
import type { ByValue } from './language/spec.js';

/** The grammar of typed values, which belongs to the commands layer. */
export interface ValueGrammar extends NumberGrammar {
  parseBytes(text: string): Uint8Array;
}

const SETTABLE_LIMIT = 16 * 1024 * 1024;

function keyNamed(table: ByValue<string> | undefined, name: string): string | undefined {
  const entries = [...(table ?? [])];
  const found =
    entries.find(([, known]) => known === name) ??
    entries.find(([, known]) => known.toLowerCase() === name.toLowerCase());
  return found?.[0];
}

/** A value is shown as `NAME (3)`. Typed back with either part changed, it must not be taken for the other. */
function parseInteger(field: LeafField, text: string, grammar: NumberGrammar): bigint {
  const { names, flags, label } = field.spec;
  const term = (word: string): bigint => {
    const key = keyNamed(names, word) ?? keyNamed(flags, word);
    if (key !== undefined) return BigInt(key);
    if (field.type.kind === 'octal' && /^0o?[0-7]+$/.test(word)) return BigInt(word.replace(/^0o?/, '0o'));
    const known = [...(names?.values() ?? []), ...(flags?.values() ?? [])];
    if (known.length === 0 || /^[-+\d]|^$/.test(word)) return grammar.parseInteger(word);
    throw new HexinkError(`${field.name} has no value named ${quoted(word)}${didYouMean(word, known)}`);
  };
  const terms = (words: string): bigint =>
    (flags ? words.split(/[|,]/) : [words]).reduce((sum, word) => sum | term(word.trim()), 0n);
  const both = keyNamed(names, text) === undefined ? /^(.+) \((-?\w+)\)$/s.exec(text) : null;
  if (!both) return terms(text);
  const number = grammar.parseInteger(both[2]!);
  if (label || terms(both[1]!) === number) return number;
  throw new HexinkError(`${quoted(both[1]!)} is not ${both[2]}; give the name or the number alone`);
}

/** Keeps the field's own way of ending its digits, where the number leaves room for it. */
function octalBytes(field: LeafField, value: bigint): Uint8Array {
  const digits = value.toString(8);
  if (value < 0n || digits.length > field.size)
    throw new HexinkError(`${value} does not fit ${counted(field.size, 'octal digit')}`);
  const old = /[0-7]([\0 ]{1,2})$/.exec(field.bytes().toString('latin1'))?.[1] ?? '\0';
  const ending = old.slice(0, field.size - digits.length);
  return Buffer.from(digits.padStart(field.size - ending.length, '0') + ending, 'latin1');
}

/** The bytes that make an integer field hold a value. For a bit field they are those of its whole number. */
export function encodeInteger(field: LeafField, value: bigint): Uint8Array {
  const { type, size, littleEndian } = field;
  if (type.kind === 'octal') return octalBytes(field, value);
  if (type.kind === 'bits') {
    const whole = field.parent as LeafField;
    const mask = ((1n << BigInt(type.width)) - 1n) << type.shift;
    const bits = checkFit(value, counted(type.width, 'bit'), type.width, false) << type.shift;
    const merged = (toInteger(whole) & ~mask) | bits;
    return whole.type.kind === 'integer'
      ? integerBytes(merged, size, littleEndian)
      : encodeInteger(whole, merged);
  }
  if (type.kind === 'leb128') {
    const grammar = { parseInteger: () => value, parseDecimal: Number };
    const bytes = type.codec.encode({ text: '', style: PLAIN_STYLE, grammar, old: field.bytes() });
    if (bytes.length === size) return bytes;
    throw new HexinkError(`${value} needs ${bytes.length} bytes of LEB128, and the field has ${size}`);
  }
  const isSigned = type.kind === 'integer' && type.signed;
  return integerBytes(checkFit(value, type.name, size * 8, isSigned), size, littleEndian);
}

/** Text as it stands, or after `text:` with the escapes of DATA. */
function encodeText(text: string, encoding: string | undefined, grammar: ValueGrammar): Uint8Array {
  if (!/^text:./is.test(text)) return encodeString(text, encoding);
  const bytes = grammar.parseBytes(text);
  return isUtf8(bytes) ? encodeString(Buffer.from(bytes).toString(), encoding) : bytes;
}

/** Shorter text is padded with zeros, unless that would move the fields that follow. */
function textBytes(field: Field, text: string, grammar: ValueGrammar): Uint8Array {
  const { spec, size } = field;
  const bytes = encodeText(text, spec.encoding, grammar);
  const isTerminated = field.shape === 'leaf' && !spec.size;
  const room = size - (isTerminated ? codeUnitOf(spec.encoding) : 0);
  if (bytes.length > room || (bytes.length < room && isTerminated && !field.isPlaced))
    throw new HexinkError(`the text takes ${counted(bytes.length, 'byte')}, and ${field.name} holds ${room}`);
  return Buffer.concat([bytes], size);
}

/** Throws unless the field has a value of its own, all of which is there. */
export function checkSettable(field: Field): void {
  const { spec, name, problem, shape } = field;
  if (problem) throw new HexinkError(`${name} cannot be set: ${problem}`);
  if (spec.value) throw new HexinkError(`${name} is computed from other fields; set one of those`);
  const isText = shape === 'array' && 'formsText' in spec.type && spec.type.formsText;
  if (!isText && shape !== 'leaf') throw new HexinkError(`${name} has fields; set one of those`);
  if (field.size > SETTABLE_LIMIT)
    throw new HexinkError(`${name} is too long to be set; select it and fill it`);
}

/** The bytes that make a field hold the typed value. They are always as many as the field has. */
export function encodeValue(
  field: Field,
  text: string,
  grammar: ValueGrammar,
  style: ValueStyle,
): Uint8Array {
  const { spec, name } = field;
  checkSettable(field);
  if (!(field instanceof LeafField)) return textBytes(field, text, grammar);
  const { type, size, littleEndian } = field;
  const named = keyNamed(spec.names, text);
  const fitting = (bytes: Uint8Array): Uint8Array => {
    if (bytes.length === size) return bytes;
    throw new HexinkError(`${name} holds ${counted(size, 'byte')}, not ${bytes.length}`);
  };
  switch (type.kind) {
    case 'decoded': {
      const { codec } = type;
      if (codec.kind === 'date' && codec.counter && /^-?(\d+|0x[\da-f]+)$/i.test(text)) {
        const count = checkFit(grammar.parseInteger(text), type.name, size * 8, codec.counter === 'signed');
        return integerBytes(count, size, littleEndian);
      }
      return fitting(
        codec.encode({ text: named ?? text, style: { ...style, littleEndian }, grammar, old: field.bytes() }),
      );
    }
    case 'string':
      return textBytes(field, named ?? text, grammar);
    case 'bytes':
    case 'deflate':
      return fitting(grammar.parseBytes(named ?? text));
    default:
      return encodeInteger(field, parseInteger(field, text.trim(), grammar));
  }
}
