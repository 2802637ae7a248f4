// A format's signature is what `contents` and `valid` demand at offsets that no data can move.
import { integerBytes } from '../../base/values/codec.js';
import { encodeString } from '../model/text-encoding.js';
import type { FieldSpec, Heading, StructType } from '../language/spec.js';
import { ByteString, type Value } from '../model/values.js';
import { allowedValues } from './attribute.js';

/** With fewer bytes that are not zero, it would fit too many other files. */
const LEAST_TELLING = 4;
const LONGEST_PART = 32;
const LONGEST_SIGNATURE = 900;
const DEEPEST = 8;
const MOST_FIELDS = 2000;

interface Part {
  readonly offset: number;
  readonly choices: readonly Buffer[];
}

function bytesOf({ type, encoding }: FieldSpec, value: Value): Buffer | undefined {
  if (value instanceof ByteString) return type.kind === 'bytes' ? value.whole() : undefined;
  if (
    typeof value === 'bigint' &&
    type.kind === 'integer' &&
    (type.littleEndian !== undefined || type.size === 1)
  )
    return Buffer.from(integerBytes(value, type.size!, type.littleEndian ?? true));
  try {
    return typeof value === 'string' && type.kind === 'string'
      ? Buffer.from(encodeString(value, encoding))
      : undefined;
  } catch {
    return undefined;
  }
}

function partsOf(root: StructType): Part[] {
  const parts: Part[] = [];
  let left = MOST_FIELDS;
  /** Gives where the next field starts, if that is known. */
  const visitField = (
    spec: FieldSpec,
    start: number,
    streamStart: number,
    depth: number,
  ): number | undefined => {
    if (spec.condition || spec.decoding || left-- <= 0) return undefined;
    const type = spec.type.kind === 'use' ? spec.type.type : spec.type;
    const offset = type.kind === 'bitstream' ? start : Math.ceil(start);
    const count = spec.repetition ? spec.repetition.count?.constant : 1;
    if (count === 0) return start;
    const choices = allowedValues.get(spec)?.map((value) => bytesOf(spec, value)?.subarray(0, LONGEST_PART));
    const isThere = count !== undefined || spec.repetition!.until !== undefined;
    if (isThere && choices?.length && choices.every((bytes) => bytes?.length))
      parts.push({ offset, choices: choices as Buffer[] });
    const isSized = (spec.size ?? spec.delimiter) !== undefined;
    if (isThere && type.kind === 'struct' && depth < DEEPEST && offset === start)
      visit(type, offset, isSized ? offset : streamStart, depth + 1);
    const size = isSized ? spec.size?.constant : type.kind === 'switch' ? undefined : type.size;
    const isUnsure = type.kind === 'struct' && offset !== start;
    return size === undefined || count === undefined || isUnsure ? undefined : offset + count * size;
  };
  const visit = (
    { members, instances }: StructType,
    start: number,
    streamStart: number,
    depth: number,
  ): void => {
    let offset: number | undefined = start;
    for (const member of members)
      if (offset !== undefined) offset = visitField(member as FieldSpec, offset, streamStart, depth);
    for (const spec of instances)
      if (!spec.stream && (spec.at?.constant ?? -1) >= 0)
        visitField(spec, streamStart + spec.at!.constant!, streamStart, depth);
  };
  visit(root, 0, 0, 0);
  return parts;
}

/** Of two that fit, the one that demands more is taken. */
export function signatureOf(root: StructType): Pick<Heading, 'signature' | 'priority'> {
  const tests: string[] = [];
  let telling = 0;
  for (const { offset, choices } of partsOf(root)) {
    const test = `(${choices.map((bytes) => `hex(${offset}, ${bytes.length}) == '${bytes.toString('hex')}'`).join(' || ')})`;
    if (
      !Number.isSafeInteger(offset) ||
      tests.includes(test) ||
      [...tests, test].join(' && ').length > LONGEST_SIGNATURE
    )
      continue;
    tests.push(test);
    telling += Math.min(...choices.map((bytes) => bytes.filter(Boolean).length));
  }
  return telling >= LEAST_TELLING ? { signature: tests.join(' && '), priority: telling } : {};
}
