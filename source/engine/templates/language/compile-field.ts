import type { JsonPath } from '../../base/io/json-file.js';
import { CODECS } from '../../compression/codecs.js';
import { encodingNamed } from '../model/text-encoding.js';
import { byValue, type Compilation } from './compilation.js';
import { compileJump } from './compile-jump.js';
import type { ChecksumDefinition, DecodeDefinition, FieldDefinition } from './definition.js';
import { constantOf, expressionOf, holds } from './expression.js';
import { integerLiteral } from './grammar.js';
import { BYTES, COMPUTED, findLeafType, isInteger } from './leaf-types.js';
import { toPlain } from './operators.js';
import {
  fieldSpec,
  type ChecksumSpec,
  type Decoding,
  type FieldSpec,
  type Repetition,
  type Rule,
  type Switch,
  type Type,
} from './spec.js';

const BOOLEAN = new Map([
  ['0', 'false'],
  ['1', 'true'],
]);

const INTEGER_KEYS = ['flags', 'bits'] as const;
const VALUE_KEYS = ['enum', 'equals', 'checksum', 'endsAt', ...INTEGER_KEYS] as const;

function compileType(unit: Compilation, field: FieldDefinition, path: JsonPath): Type | Switch {
  const { type, size } = field;
  if (typeof type === 'string') return unit.type(type, [...path, 'type']);
  if (type) {
    return {
      kind: 'switch',
      subject: unit.expression(type.switch, [...path, 'type', 'switch']),
      cases: byValue(type.cases, (name, key) => unit.type(name, [...path, 'type', 'cases', key])),
      fallback:
        type.default === undefined ? undefined : unit.type(type.default, [...path, 'type', 'default']),
    };
  }
  if (field.value !== undefined) return COMPUTED;
  if (field.decode !== undefined) return BYTES;
  if (size === undefined && !field.endsAt)
    throw unit.file.errorAt(path, 'the field needs a "type", a "size" or "Fields"');
  const isNumber = size === 1 || size === 2 || size === 4 || size === 8;
  return isNumber ? findLeafType(`uint${size * 8}`)! : BYTES;
}

/** Refuses keys that do not go together. */
function checkKeys(unit: Compilation, field: FieldDefinition, type: Type | Switch, path: JsonPath): void {
  const refuse = (keys: readonly (keyof FieldDefinition)[], cause: string): void => {
    const key = keys.find((candidate) => field[candidate] !== undefined);
    if (key) throw unit.file.errorAt([...path, key], cause);
  };
  refuse(['let'], 'a field has a "name" or a "let", not both');
  if (field.valid === undefined) refuse(['message', 'mendable'], 'this key needs "valid"');
  if (field.overlay) refuse(['at'], 'an overlay lies over the field before it, and cannot have this key');
  if (field.Fields) refuse(['type'], 'a field has a "type" or "Fields", not both');
  if (field.value !== undefined) {
    const keys = [
      'type',
      'size',
      'Fields',
      'at',
      'array',
      'repeat',
      'until',
      'while',
      'checksum',
      'decode',
      'overlay',
    ] as const;
    refuse(keys, 'a field with a "value" takes no bytes, and cannot have this key');
  }
  if (field.array === undefined && !(field.repeat ?? field.until ?? field.while))
    refuse(['totalSize', 'carry', 'firstIndex'], 'this key needs "array", "repeat", "until" or "while"');
  if (type.kind === 'struct') refuse(VALUE_KEYS, 'a structure cannot have this key');
  if (type.kind === 'struct' || type.kind === 'switch' || type.kind === 'computed') return;
  if (!isInteger(type)) refuse(INTEGER_KEYS, `${type.name} is not an integer, and cannot have this key`);
  if (type.littleEndian !== undefined) refuse(['endianness'], `${type.name} has its byte order in its name`);
  if (type.kind === 'decoded' && type.codec.sizeVaries)
    refuse(['size'], `${type.name} is one character; for text use "string"`);
  if (!['bytes', 'string', 'compressed'].includes(type.kind))
    refuse(['decode'], `${type.name} cannot have this key`);
  if (type.kind !== 'bytes') refuse(['endsAt'], 'only bytes can have this key');
  if (type.size !== undefined && field.size !== type.size)
    refuse(['size'], `the size of ${type.name} is ${type.size}; for several use "array"`);
  if ((type.kind === 'integer' || type.kind === 'digits') && (type.size ?? field.size) === undefined)
    refuse(['type'], `${type.name} needs a "size"`);
}

function compileRepetition(
  unit: Compilation,
  field: FieldDefinition,
  path: JsonPath,
): Repetition | undefined {
  if ((field.array ?? field.repeat ?? field.until ?? field.while) === undefined) return undefined;
  return {
    count: unit.optional(field, 'array', path),
    toEnd: field.repeat === 'toEnd',
    until: unit.optional(field, 'until', path),
    while: unit.optional(field, 'while', path),
    totalSize: unit.optional(field, 'totalSize', path),
    carry: unit.optional(field, 'carry', path),
    firstIndex: field.firstIndex ?? 0,
  };
}

function compileDecoding(
  unit: Compilation,
  decode: DecodeDefinition | undefined,
  path: JsonPath,
): Decoding | undefined {
  if (typeof decode === 'string') {
    if (!CODECS.has(decode)) throw unit.unknown('codec', decode, CODECS.keys(), path);
    return { codec: constantOf(decode) };
  }
  if (!decode) return undefined;
  const [codec, properties, size] = (['codec', 'properties', 'size'] as const).map((key) =>
    unit.optional(decode, key, path),
  );
  return { codec: codec!, properties, size };
}

export function compileRule(
  unit: Compilation,
  field: FieldDefinition,
  path: JsonPath,
): (Rule & { message: string }) | undefined {
  const test = unit.optional(field, 'valid', path);
  return (
    test && {
      test,
      isMendable: field.mendable,
      message: field.message ?? `it is not valid: ${field.valid} does not hold`,
    }
  );
}

function compileChecksum(unit: Compilation, checksum: ChecksumDefinition, path: JsonPath): ChecksumSpec {
  if (checksum.seed !== undefined && !/^(crc|xxh|bsd)/.test(checksum.algorithm))
    throw unit.file.errorAt([...path, 'seed'], 'only a CRC, a BSD sum or xxHash can have this key');
  if (checksum.maybeSigned && !checksum.algorithm.startsWith('sum'))
    throw unit.file.errorAt([...path, 'maybeSigned'], 'only a sum of bytes can have this key');
  const inflate = unit.optional(checksum, 'inflate', path);
  if (inflate && checksum.decode)
    throw unit.file.errorAt([...path, 'decode'], 'a checksum has "inflate" or "decode", not both');
  return {
    algorithm: checksum.algorithm as ChecksumSpec['algorithm'],
    from: unit.optional(checksum, 'from', path)!,
    to: unit.optional(checksum, 'to', path)!,
    blank: checksum.blank ?? 0,
    seed: unit.optional(checksum, 'seed', path),
    prefix: unit.optional(checksum, 'prefix', path),
    length: unit.optional(checksum, 'length', path),
    maybeSigned: checksum.maybeSigned ?? false,
    decoding: inflate
      ? { codec: expressionOf((scope) => (holds(inflate, scope) ? 'deflate' : 'none')) }
      : compileDecoding(unit, checksum.decode, [...path, 'decode']),
    onlyIfEdited: checksum.onlyIfEdited ?? false,
    result: unit.optional(checksum, 'result', path),
    condition: unit.optional(checksum, 'if', path),
  };
}

function compileBits(
  unit: Compilation,
  field: FieldDefinition,
  type: Type | Switch,
  path: JsonPath,
): FieldSpec[] {
  const room = 8 * ((type.kind === 'integer' && type.size) || 8);
  let shift = 0;
  return field.bits!.map((part, index) => {
    const { name, width } = part;
    const partType: Type = { kind: 'bits', name: `bits:${width}`, size: 0, shift: BigInt(shift), width };
    if ((shift += width) > room)
      throw unit.file.errorAt([...path, 'bits', index, 'width'], `the field has only ${room} bits`);
    return compileField(unit, name, part, partType, [...path, 'bits', index]);
  });
}

function compileFlags(unit: Compilation, field: FieldDefinition, path: JsonPath): FieldSpec['flags'] {
  const flags = unit.names(field.flags, path);
  for (const key of flags?.keys() ?? [])
    if (integerLiteral(key) === undefined) throw unit.file.errorAt(path, `the mask "${key}" is not a number`);
  return flags;
}

/** `ownType` is for a field whose type has no name: a structure written in place, or some bits. */
export function compileField(
  unit: Compilation,
  name: string,
  field: FieldDefinition,
  ownType: Type | undefined,
  path: JsonPath,
): FieldSpec {
  const type = ownType ?? compileType(unit, field, path);
  const { endsAt, encoding, equals, checksum, jump } = field;
  checkKeys(unit, field, type, path);
  unit.declaredNames.add(name);
  const rule = compileRule(unit, field, path);
  const value = unit.optional(field, 'value', path);
  return fieldSpec({
    name,
    type,
    description: field.description,
    condition: unit.optional(field, 'if', path),
    at: unit.optional(field, 'at', path),
    size: unit.optional(field, 'size', path),
    value: value && expressionOf((scope) => toPlain(value.evaluate(scope))),
    repetition: compileRepetition(unit, field, path),
    endsAt: endsAt && {
      bytes: Buffer.from(endsAt.bytes.replaceAll(' ', ''), 'hex'),
      where: unit.optional(endsAt, 'where', [...path, 'endsAt']),
    },
    encoding: encoding && unit.within([...path, 'encoding'], () => encodingNamed(encoding)),
    names:
      unit.names(field.enum, [...path, 'enum']) ??
      (typeof field.type === 'string' && field.type.toLowerCase() === 'bool' ? BOOLEAN : undefined),
    flags: compileFlags(unit, field, [...path, 'flags']),
    bits: field.bits && compileBits(unit, field, type, path),
    hex: field.display ? field.display === 'hex' : Boolean(checksum ?? field.flags ?? field.bits),
    equals: typeof equals === 'number' ? BigInt(equals) : equals,
    label: unit.optional(field, 'label', path),
    checksum: checksum && compileChecksum(unit, checksum, [...path, 'checksum']),
    jump: jump && compileJump(unit, jump, [...path, 'jump']),
    link: unit.optional(field, 'link', path),
    decoding: compileDecoding(unit, field.decode, [...path, 'decode']),
    padWith: field.padWith,
    rules: rule && [rule],
    isAdvisory: field.advisory,
    ...unit.inherited(field, path),
  });
}
