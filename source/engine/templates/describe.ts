import { counted } from '../base/text/format.js';
import { inCase, PLAIN_STYLE, type ValueStyle } from '../base/values/codec.js';
import { expectedChecksum } from './checksum-field.js';
import { ArrayField } from './fields/array-field.js';
import type { Field } from './fields/field.js';
import { LeafField } from './fields/leaf-field.js';
import { decodeString } from './fields/text-encoding.js';
import { reasonOf } from './interruptions.js';
import { toPlain } from './language/operators.js';
import type { PlainValue } from './language/scope.js';
import type { FieldSpec } from './language/spec.js';

/** What there is to say about a field. None of its text is escaped yet. */
export interface Description {
  /** For programs: a number, text, a date in ISO form, or bytes as hex digits. */
  value?: bigint | number | string | null;
  /** True if `value` holds only the start of it. */
  truncated?: boolean;
  /** For people. */
  text: string;
  /** The name of an enum's value, the names of the flags that are set, or the field's label. */
  meaning?: string;
  problem?: string;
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
}

const SHOWN_BYTES = 16;
const SHORTEST_TEXT_LIMIT = 1024;

export function typeNameOf(field: Field): string {
  if (!(field instanceof ArrayField)) return field.type!.name;
  const { type } = field.spec;
  return `${type.kind === 'switch' ? 'struct' : type.name}[${field.knownCount ?? ''}]`;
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

/** `bytes` are the start of the field. */
function showText({ spec, size }: Field, bytes: Buffer): Description {
  const value = decodeString(bytes, spec.encoding);
  const truncated = size > bytes.length && !bytes.includes(0);
  return { value, text: truncated ? `${value}...` : value, truncated };
}

function showValue(field: LeafField, options: DescribeOptions): Description {
  const { type, size } = field;
  const { style = PLAIN_STYLE, limit = SHOWN_BYTES } = options;
  if (type.kind === 'decoded') {
    const { value, text } = field.decode(type.codec, style);
    return { value, text };
  }
  if (type.kind === 'bytes' || type.kind === 'deflate') {
    const value = field.bytes(limit).toString('hex');
    const digits = value.slice(0, 2 * SHOWN_BYTES).replace(/..\B/g, '$& ');
    return {
      value,
      text: inCase(digits, style) + (size > SHOWN_BYTES ? ' ...' : ''),
      truncated: size > limit,
    };
  }
  if (type.kind === 'string') return showText(field, field.bytes(Math.max(limit, SHORTEST_TEXT_LIMIT)));
  const { value } = field;
  return { value, text: typeof value === 'string' ? value : formatInteger(field, value, options) };
}

/** A label that cannot be had is no fault of the data: the field at fault says so itself. */
export function labelOf(field: Field): string | undefined {
  const { spec, type } = field;
  const label =
    field.shape === 'array' ? undefined : (spec.label ?? (type?.kind === 'struct' ? type.label : undefined));
  try {
    return (label && String(toPlain(label.evaluate(field.scope(true))))) || undefined;
  } catch (error) {
    reasonOf(error);
    return undefined;
  }
}

function describeLeaf(field: LeafField, options: DescribeOptions): Description {
  const { names, flags, equals, checksum } = field.spec;
  const description = showValue(field, options);
  const show = (value: PlainValue): string =>
    typeof value === 'string' ? `"${value}"` : formatInteger(field, value, options);
  const { value } = description;
  const meaning =
    names?.get(String(value)) ??
    (flags && typeof value === 'bigint' ? nameFlags(flags, value) : labelOf(field));
  if (meaning !== undefined) {
    description.meaning = meaning;
    description.text = `${meaning} (${description.text})`;
  }
  if (equals !== undefined && field.value !== equals) description.problem = `it should be ${show(equals)}`;
  if (!checksum || options.trusting) return description;
  try {
    const expected = expectedChecksum(field)?.value;
    if (expected === undefined) return description;
    description.checksum = expected === field.value ? 'ok' : 'wrong';
    if (expected !== field.value) description.problem = `wrong checksum; it should be ${show(expected)}`;
  } catch (error) {
    description.problem = reasonOf(error);
  }
  return description;
}

/** An array of characters reads as text, and any other as its length. */
function summariseArray(field: ArrayField, { limit = SHOWN_BYTES }: DescribeOptions): Description {
  const { type } = field.spec;
  const count = field.knownCount;
  if (count === undefined) return { text: '' };
  if (!('formsText' in type && type.formsText)) return { text: counted(count, 'element') };
  const length = Math.min(field.size, Math.max(limit, SHORTEST_TEXT_LIMIT));
  const shown = showText(field, field.tree.reader.bytes(field.offset, length));
  return field.stops ? { text: shown.text } : shown;
}

export function describeField(field: Field, options: DescribeOptions = {}): Description {
  const { problem } = field;
  try {
    if (field instanceof LeafField) return problem ? { text: '', problem } : describeLeaf(field, options);
    if (field instanceof ArrayField) return { ...summariseArray(field, options), problem };
    const meaning = labelOf(field);
    return { text: meaning ?? '', meaning, problem };
  } catch (error) {
    return { text: '', problem: reasonOf(error) };
  }
}
