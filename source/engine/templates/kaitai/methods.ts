// The methods of Kaitai's values.
import { HexinkError } from '../../base/errors.js';
import { quoted } from '../../base/text/format.js';
import { ArrayField } from '../fields/array-field.js';
import { Field } from '../model/field.js';
import type { Stream } from '../model/stream.js';
import type { StructField } from '../fields/struct-field.js';
import { decodeWhole, encodeString, encodingNamed } from '../model/text-encoding.js';
import { DataMismatch, mismatch } from '../interruptions.js';
import { causeOf, isStruct, type Scope } from '../language/scope.js';
import { ByteString, isList, type Value } from '../model/values.js';
import { asInteger, asText, order, sortOf, type Sort } from './operators.js';

interface Method {
  readonly takes?: readonly Sort[];
  /** How many of those must be given, if not all. */
  readonly least?: number;
  readonly gives: Exclude<Sort, 'list'> | 'element';
  call(owner: never, scope: Scope, operands: readonly Value[]): Value;
}

type Sequence = ByteString | Field | readonly Value[];

/** Fields are read on demand, so where a stream stands is told by the field whose reading asks. */
function positionIn(stream: Stream, scope: Scope): number {
  const cause = causeOf(scope);
  if (cause?.stream === stream) return cause.self?.next ?? cause.offset;
  for (let above = cause?.parent; above; above = above.parent) {
    if (!isStruct(above)) continue;
    if (above.isBusy && above.inner === stream) return above.position;
    if (above.stream === stream && above.opensStream) return above.next;
  }
  return (stream.owner as StructField).finalChild()?.next ?? stream.start;
}

/** To the fields within an element, a repeat has only the elements before it. */
function lengthOf(sequence: Sequence, scope: Scope): number {
  if (!(sequence instanceof Field)) return sequence.length;
  const cause = causeOf(scope);
  if (cause?.parent === sequence) return cause.index + (cause.self ? 1 : 0);
  for (let above = cause?.parent; above; above = above.parent)
    if (above.parent === sequence) return above.place.index;
  return sequence.count;
}

/** An element may need the one before, and that the one before it. */
function reach(array: Field, index: number): Field | undefined {
  const { tree } = array;
  if (tree.isChainLong && array instanceof ArrayField && !array.atHand(index))
    throw tree.postponing(() => array.element(index));
  tree.chain++;
  try {
    return array.element(index);
  } finally {
    tree.chain--;
  }
}

export function elementOf(sequence: Value, index: number): Value {
  let element: Value | undefined;
  if (sequence instanceof ByteString)
    element = index >= 0 && index < sequence.length ? BigInt(sequence.read(index, 1)[0]!) : undefined;
  else if (isList(sequence)) element = sequence[index];
  else if (sequence instanceof Field && sequence.shape === 'array') element = reach(sequence, index)?.worth;
  else throw new DataMismatch(`a value of the kind ${sortOf(sequence)} has no elements`);
  if (element !== undefined) return element;
  throw new DataMismatch(`${sequence instanceof Field ? sequence.name : 'the list'} has no element ${index}`);
}

function extreme(sign: number): Method {
  /** How far the search has come, since a long one is suspended. */
  const searches = new WeakMap<object, { next: number; best: Value }>();
  const call = (sequence: Sequence, scope: Scope): Value => {
    const length = lengthOf(sequence, scope);
    const known = searches.get(sequence);
    const search = known && known.next <= length ? known : { next: 1, best: elementOf(sequence, 0) };
    searches.set(sequence, search);
    for (; search.next < length; search.next++) {
      scope.tree.suspendIfOverdue();
      const element = elementOf(sequence, search.next);
      if (order(element, search.best) * sign > 0) search.best = element;
    }
    return search.best;
  };
  return { gives: 'element', call };
}

function parseInteger(text: string, radix: bigint): bigint {
  const [, sign, digits] = /^\s*([-+]?)([\da-z]{1,128})\s*$/i.exec(text) ?? [];
  const values = Array.from(digits ?? '', (digit) => BigInt(parseInt(digit, 36)));
  if (!digits || radix < 2n || radix > 36n || values.some((value) => value >= radix))
    throw new DataMismatch(`${quoted(text)} is not a number in base ${radix}`);
  return values.reduce((sum, value) => sum * radix + value) * (sign === '-' ? -1n : 1n);
}

function inEncoding(name: Value | undefined, convert: (encoding: string) => Value): Value {
  try {
    return convert(encodingNamed(asText(name ?? null)));
  } catch (error) {
    throw error instanceof HexinkError ? new DataMismatch(error.message) : error;
  }
}

/** Its characters, whichever plane they are from. */
const charactersOf = (text: string): string | string[] =>
  /[\ud800-\udfff]/.test(text) ? Array.from(text) : text;

function substring(text: string, from: bigint, to: bigint): string {
  const part = charactersOf(text).slice(Math.max(0, Number(from)), Math.max(0, Number(to)));
  return typeof part === 'string' ? part : part.join('');
}

const SIZE: Method = {
  gives: 'integer',
  call: (sequence: Sequence, scope) => BigInt(lengthOf(sequence, scope)),
};
const TO_TEXT: Method = {
  gives: 'string',
  call: (value: bigint | number | boolean | string) => String(value),
};

const OF_SEQUENCES: Readonly<Record<string, Method>> = {
  size: SIZE,
  length: SIZE,
  first: { gives: 'element', call: (sequence: Sequence) => elementOf(sequence, 0) },
  last: {
    gives: 'element',
    call: (sequence: Sequence, scope) => elementOf(sequence, lengthOf(sequence, scope) - 1),
  },
  min: extreme(-1),
  max: extreme(1),
};

const table = (methods: Readonly<Record<string, Method>>): ReadonlyMap<string, Method> =>
  new Map(Object.entries(methods));

export const METHODS: Readonly<Record<Sort, ReadonlyMap<string, Method>>> = {
  integer: table({ to_s: TO_TEXT, to_i: { gives: 'integer', call: (value: bigint) => value } }),
  float: table({
    to_s: TO_TEXT,
    to_i: {
      gives: 'integer',
      call: (value: number) =>
        Number.isFinite(value) ? BigInt(Math.trunc(value)) : mismatch(`${value} has no integer part`),
    },
  }),
  boolean: table({ to_s: TO_TEXT, to_i: { gives: 'integer', call: (value: boolean) => BigInt(value) } }),
  string: table({
    to_s: TO_TEXT,
    to_b: {
      takes: ['string'],
      gives: 'bytes',
      call: (text: string, _, [name]) =>
        inEncoding(name, (encoding) => ByteString.of(Buffer.from(encodeString(text, encoding)))),
    },
    length: { gives: 'integer', call: (text: string) => BigInt(charactersOf(text).length) },
    reverse: { gives: 'string', call: (text: string) => Array.from(text).reverse().join('') },
    substring: {
      takes: ['integer', 'integer'],
      gives: 'string',
      call: (text: string, _, [from, to]) => substring(text, asInteger(from ?? null), asInteger(to ?? null)),
    },
    to_i: {
      takes: ['integer'],
      least: 0,
      gives: 'integer',
      call: (text: string, _, [radix = 10n]) => parseInteger(text, asInteger(radix)),
    },
  }),
  bytes: table({
    ...OF_SEQUENCES,
    to_s: {
      takes: ['string'],
      gives: 'string',
      call: (bytes: ByteString, _, [name]) =>
        inEncoding(name, (encoding) => decodeWhole(bytes.whole(), encoding)),
    },
  }),
  list: table(OF_SEQUENCES),
  stream: table({
    size: { gives: 'integer', call: (stream: Stream) => BigInt(stream.size) },
    pos: {
      gives: 'integer',
      call: (stream: Stream, scope) => BigInt(Math.ceil(positionIn(stream, scope)) - stream.start),
    },
    eof: { gives: 'boolean', call: (stream: Stream, scope) => positionIn(stream, scope) >= stream.end },
  }),
  structure: table({}),
};

export function callMethod(owner: Value, name: string, scope: Scope, operands: readonly Value[]): Value {
  const method = METHODS[sortOf(owner)].get(name);
  if (!method) throw new DataMismatch(`a value of the kind ${sortOf(owner)} has no ${name}`);
  return method.call(owner as never, scope, operands);
}
