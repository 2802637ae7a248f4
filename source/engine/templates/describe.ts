import { counted } from '../base/text/format.js';
import { DOUBLE, formatFloat } from '../base/values/floats.js';
import { inCase, PLAIN_STYLE, type ValueStyle } from '../base/values/codec.js';
import { expectedChecksum } from './checksum-field.js';
import { kindOfStream, measureStream } from './decoding/compressed.js';
import { ArrayField } from './fields/array-field.js';
import { ReferenceField } from './fields/computed-field.js';
import { Field } from './model/field.js';
import { LeafField } from './fields/leaf-field.js';
import { decodeString, decodeWhole } from './model/text-encoding.js';
import { reasonOf } from './interruptions.js';
import { holds } from './language/expression.js';
import { ABSENT } from './language/leaf-types.js';
import { toPlain, type Simple } from './language/operators.js';
import type { FieldSpec } from './language/spec.js';
import { ByteString } from './model/values.js';
import { pathOf } from './path-of.js';

/** What there is to say about a field. None of its text is escaped yet. */
export interface Description {
  /** For programs: a number, a truth, text, a date in ISO form, or bytes as hex digits. */
  value?: bigint | number | boolean | string | null;
  /** True if `value` holds only the start of it. */
  truncated?: boolean;
  /** For people. */
  text: string;
  /** The name of an enum's value, the names of the flags that are set, or the field's label. */
  meaning?: string;
  problem?: string;
  /** The problem is not held against the file. */
  isWarning?: boolean;
  checksum?: 'ok' | 'wrong';
}

interface DescribeOptions {
  readonly style?: ValueStyle;
  /** Forces a base on every integer. */
  readonly radix?: 'hex' | 'dec';
  /** How many bytes of a string, or of plain bytes, are read. */
  readonly limit?: number;
  /** Leaves checksums unverified, which may spare much reading. */
  readonly trusting?: boolean;
  /** The caller has no use for `text`, so it may be left empty. */
  readonly isForPrograms?: boolean;
}

const SHOWN_BYTES = 16;
const SHORTEST_TEXT_LIMIT = 1024;

const knownCountOf = (array: Field): number | undefined =>
  array instanceof ArrayField ? array.knownCount : array.count;

export function typeNameOf(field: Field): string {
  if (field.type) return field.type.name;
  const { type } = field.spec;
  return `${type.kind === 'switch' ? 'struct' : type.name}[${knownCountOf(field) ?? ''}]`;
}

export function descriptionOf({ spec, type }: Field): string | undefined {
  return spec.description ?? (type?.kind === 'struct' ? type.description : undefined);
}

function formatInteger(
  field: LeafField,
  value: bigint,
  { style = PLAIN_STYLE, radix }: DescribeOptions,
): string {
  const { type, spec, size } = field;
  if (!(radix ? radix === 'hex' : spec.hex)) return String(value);
  const digits = type.kind === 'integer' ? 2 * Math.min(size, 4) : 0;
  const magnitude = (value < 0n ? -value : value).toString(16).padStart(digits, '0');
  return `${value < 0n ? '-' : ''}0x${inCase(magnitude, style)}`;
}

function nameFlags(flags: NonNullable<FieldSpec['flags']>, value: bigint): string | undefined {
  const names: string[] = [];
  let rest = value;
  for (const [key, name] of flags) {
    const mask = BigInt(key);
    if (mask === 0n ? value !== 0n : (value & mask) !== mask) continue;
    names.push(name);
    rest &= ~mask;
  }
  if (names.length === 0) return undefined;
  return [...names, ...(rest > 0n ? [`0x${rest.toString(16)}`] : [])].join(' | ');
}

function showText({ spec, type }: Field, content: ByteString, { limit = 0 }: DescribeOptions): Description {
  const isExact = type?.kind === 'string' && type.isExact;
  const bytes = content.head(Math.max(limit, SHORTEST_TEXT_LIMIT));
  const value = (isExact ? decodeWhole : decodeString)(bytes, spec.encoding);
  const truncated = content.length > bytes.length && (isExact || !bytes.includes(0));
  // The zeros that fill the rest of a field say nothing to a reader.
  const shown = isExact ? decodeString(bytes, spec.encoding) : value;
  const text = /^\0*$/.test(value.slice(shown.length)) ? shown : value;
  return { value, text: truncated ? `${text}...` : text, truncated };
}

function showBytes(content: ByteString, options: DescribeOptions): Description {
  const { style = PLAIN_STYLE, limit = SHOWN_BYTES, isForPrograms } = options;
  const value = content.head(limit).toString('hex');
  const digits = isForPrograms ? '' : value.slice(0, 2 * SHOWN_BYTES).replace(/..\B/g, '$& ');
  const text = inCase(digits, style) + (content.length > SHOWN_BYTES ? ' ...' : '');
  return { value, text, truncated: content.length > limit };
}

function showValue(field: LeafField, options: DescribeOptions): Description {
  const { type } = field;
  if (type.kind === 'decoded') {
    const { value, text } = field.decode(type.codec, options.style);
    return { value, text };
  }
  if (type.kind === 'string') return showText(field, field.content(), options);
  if (type === ABSENT) return { text: '' };
  if (type.kind === 'bytes' && options.isForPrograms && !field.spec.delimiter && !field.spec.decoding) {
    const { stream, offset, size } = field;
    const length = Math.min(size, options.limit ?? SHOWN_BYTES);
    return { value: stream.reader.text(offset, length, 'hex'), text: '', truncated: size > length };
  }
  if (field instanceof ReferenceField) {
    const { target } = field;
    return {
      text:
        target instanceof Field
          ? pathOf(target) || 'the root'
          : `a stream of ${counted(target.size, 'byte')}`,
    };
  }
  const { value } = field;
  if (value instanceof ByteString) return showBytes(value, options);
  if (typeof value === 'bigint')
    return { value, text: options.isForPrograms ? '' : formatInteger(field, value, options) };
  if (typeof value !== 'number') return { value, text: String(value) };
  const text = formatFloat(value, DOUBLE);
  return { value: Number.isFinite(value) ? value : text, text };
}

/** A label that cannot be had is no fault of the data: the field at fault says so itself. */
export function labelOf(field: Field): string | undefined {
  const { spec, type } = field;
  const ofType = type?.kind === 'struct' ? type.label : undefined;
  const label = field.shape === 'array' ? undefined : (spec.label ?? ofType);
  if (!label) return undefined;
  try {
    return String(toPlain(label.evaluate(spec.label ? field.scope(true) : field.typeScope()))) || undefined;
  } catch (error) {
    reasonOf(error);
    return undefined;
  }
}

/** The message of the first rule that the field breaks. */
export function brokenRule(field: Field): string | undefined {
  const { rules } = field.spec;
  if (!rules || field.type === ABSENT || (field.shape === 'array' && field.spec.repetition)) return undefined;
  const scope = field.scope(true);
  try {
    const { message } = rules.find(({ test }) => !holds(test, scope)) ?? {};
    return typeof message === 'function' ? message(scope) : message;
  } catch (error) {
    return reasonOf(error);
  }
}

/** For a compressed stream whose size is stated. One that had to be measured has shown its damage already. */
export function compressionDamage({ type, spec, place, next }: LeafField): string | undefined {
  return type.kind === 'compressed' && spec.size
    ? measureStream(place, kindOfStream(spec, type, place), next).problem
    : undefined;
}

function describeLeaf(field: LeafField, options: DescribeOptions): Description {
  const { names, flags, equals, checksum } = field.spec;
  const description = showValue(field, options);
  const show = (value: Simple): string =>
    typeof value === 'bigint' ? formatInteger(field, value, options) : `"${value}"`;
  const { value } = description;
  const meaning =
    names?.get(String(value)) ??
    (flags && typeof value === 'bigint' ? nameFlags(flags, value) : labelOf(field));
  if (meaning !== undefined) {
    description.meaning = meaning;
    description.text = `${meaning} (${description.text})`;
  }
  description.problem =
    equals !== undefined && toPlain(field) !== equals ? `it should be ${show(equals)}` : brokenRule(field);
  if (options.trusting) return description;
  try {
    if (field.type.kind === 'compressed') description.problem ??= compressionDamage(field);
    const expected = checksum && expectedChecksum(field);
    if (!expected) return description;
    const isRight = expected.value === toPlain(field);
    description.checksum = isRight ? 'ok' : 'wrong';
    if (isRight) description.problem ??= expected.flaw;
    else description.problem = `wrong checksum; it should be ${show(expected.value)}`;
  } catch (error) {
    description.problem = reasonOf(error);
  }
  return description;
}

/** An array of characters reads as text, and any other as its length. */
function summariseArray(field: Field, options: DescribeOptions): Description {
  const { type } = field.spec;
  const count = knownCountOf(field);
  if (count === undefined) return { text: '' };
  if (!('formsText' in type && type.formsText))
    return { text: options.isForPrograms ? '' : counted(count, 'element') };
  const { stream, offset, size } = field;
  const shown = showText(
    field,
    new ByteString(size, (start, length) => stream.reader.bytes(offset + start, length)),
    options,
  );
  return field.stops ? { text: shown.text } : shown;
}

function describe(field: Field, options: DescribeOptions): Description {
  const { problem } = field;
  try {
    if (field instanceof LeafField) return problem ? { text: '', problem } : describeLeaf(field, options);
    if (field.shape === 'array') return { ...summariseArray(field, options), problem };
    const meaning = labelOf(field);
    return { text: meaning ?? '', meaning, problem: problem ?? brokenRule(field) };
  } catch (error) {
    return { text: '', problem: reasonOf(error) };
  }
}

export function describeField(field: Field, options: DescribeOptions = {}): Description {
  const description = describe(field, options);
  if (description.problem) description.isWarning = field.isAdvisory;
  return description;
}
