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
import { withBits } from './fields/bit-stream.js';
import { referent } from './fields/computed-field.js';
import { digitsLike } from './fields/digits.js';
import type { Field } from './model/field.js';
import { LeafField } from './fields/leaf-field.js';
import { codeUnitOf, encodeString } from './model/text-encoding.js';
import { toInteger } from './language/operators.js';
import type { ByValue } from './language/spec.js';
import { pathOf } from './path-of.js';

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
  const { type } = field;
  const { names, flags, label } = field.spec;
  const term = (word: string): bigint => {
    const key = keyNamed(names, word) ?? keyNamed(flags, word);
    if (key !== undefined) return BigInt(key);
    if (type.kind === 'bitstream' && type.isFlag && /^(true|false)$/i.test(word))
      return BigInt(/^t/i.test(word));
    if ((type.name === 'octal' ? /^0o?[0-7]+$/ : /^0o[0-7]+$/).test(word))
      return BigInt(word.replace(/^0o?/, '0o'));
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

/** The bytes that make an integer field hold a value. For a bit field they are those of its whole number. */
export function encodeInteger(field: LeafField, value: bigint): Uint8Array {
  const { type, size, littleEndian } = field;
  if (type.kind === 'digits') return digitsLike(field.bytes(), value, type.radix);
  if (type.kind === 'bitstream')
    return withBits(field, checkFit(value, counted(field.span * 8, 'bit'), field.span * 8, false));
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

/** Content with the field's terminator and padding. It must read back as it is, and move no other field. */
function delimited(field: LeafField, content: Uint8Array): Uint8Array {
  const { spec, size, name } = field;
  const { terminator, includes, padding } = spec.delimiter!;
  const bytes = Buffer.from(content);
  const old = field.content().length;
  const unit = terminator?.length ?? 1;
  const endsAt = (at: number): boolean =>
    terminator !== undefined && bytes.subarray(at, at + unit).equals(terminator);
  const isEnded = includes && bytes.length >= unit && endsAt(bytes.length - unit);
  for (let at = 0; at < bytes.length - (isEnded ? unit : 0); at += unit)
    if (endsAt(at)) throw new HexinkError(`the value holds the terminator of ${name}`);
  const ending = terminator && !isEnded ? terminator : new Uint8Array(0);
  if (!spec.size) {
    const whole = includes ? Buffer.concat([bytes, ending]) : bytes;
    if (whole.length === old) return Buffer.concat([whole, field.bytes().subarray(old)], size);
    if (whole.length < old && field.isPlaced) return Buffer.concat([bytes, ending], size);
    throw new HexinkError(`the value takes ${counted(whole.length, 'byte')}, and ${name} holds ${old}`);
  }
  if (bytes.length > size)
    throw new HexinkError(`the value takes ${counted(bytes.length, 'byte')}, and ${name} holds ${size}`);
  const hasRoomToEnd = terminator !== undefined && bytes.length + ending.length <= size;
  if (!hasRoomToEnd && bytes.at(-1) === padding && padding !== undefined)
    throw new HexinkError(`the value ends in the byte that pads ${name}`);
  const result = Buffer.alloc(size, padding ?? 0);
  result.set(hasRoomToEnd ? Buffer.concat([bytes, ending]) : bytes);
  return result;
}

/** Shorter text is padded, with zeros unless the template says otherwise, unless that would move the fields that follow. */
function textBytes(field: Field, text: string, grammar: ValueGrammar): Uint8Array {
  const { spec, size } = field;
  const bytes = encodeText(text, spec.encoding, grammar);
  if (spec.delimiter) return delimited(field as LeafField, bytes);
  const isTerminated = field.shape === 'leaf' && !spec.size;
  const room = size - (isTerminated ? codeUnitOf(spec.encoding) : 0);
  if (bytes.length > room || (bytes.length < room && isTerminated && !field.isPlaced))
    throw new HexinkError(`the text takes ${counted(bytes.length, 'byte')}, and ${field.name} holds ${room}`);
  const padding =
    spec.padWith && !isTerminated
      ? Buffer.alloc(size - bytes.length, encodeString(spec.padWith, spec.encoding))
      : undefined;
  return Buffer.concat(padding ? [bytes, padding] : [bytes], size);
}

/** Throws unless the field has a value of its own, all of which is there. */
export function checkSettable(field: Field): void {
  const { spec, name, problem, shape } = field;
  if (problem) throw new HexinkError(`${name} cannot be set: ${problem}`);
  if (referent(field) !== field)
    throw new HexinkError(`${name} stands for ${pathOf(referent(field))}; follow it, and set a field there`);
  if (spec.value) throw new HexinkError(`${name} is computed from other fields; set one of those`);
  if (field.stream.decodedFrom ?? (shape === 'leaf' ? spec.decoding : undefined))
    throw new HexinkError(`${name} is decoded from other bytes, and cannot be set`);
  if (field.type?.kind === 'computed') throw new HexinkError(`${name} has no bytes`);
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
    case 'compressed': {
      const bytes = grammar.parseBytes(named ?? text);
      return spec.delimiter ? delimited(field, bytes) : fitting(bytes);
    }
    default:
      return encodeInteger(field, parseInteger(field, text.trim(), grammar));
  }
}
