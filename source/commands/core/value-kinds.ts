import { HexinkError } from '../../engine/base/errors.js';
import { readdirSync, statSync } from '../../engine/base/io/files.js';
import { expandHome } from '../../engine/base/io/folders.js';
import { MAX_SIZE } from '../../engine/base/range.js';
import { didYouMean } from '../../engine/base/text/did-you-mean.js';
import { quoted } from '../../engine/base/text/format.js';
import { asNumberType, NUMBER_TYPES, type NumberType } from '../../engine/base/values/number-types.js';
import {
  completeTypeName,
  findType,
  typeNamed,
  type OrderedType,
} from '../../engine/base/values/type-names.js';
import { parseData, type Data } from './grammar/data.js';
import { parseInteger } from './grammar/number.js';
import { parseOffset, parseRange, type OffsetSpec, type RangeSpec } from './grammar/offset.js';
import type { ValueKind } from './parameters.js';

export const OFFSET: ValueKind<OffsetSpec> = { label: 'OFFSET', parse: (text) => parseOffset(text) };
export const RANGE: ValueKind<RangeSpec> = { label: 'RANGE', parse: (text) => parseRange(text) };

/** True for DATA or a PATTERN that is read from a file. */
export const namesFile = (text: string): boolean => /^file:/i.test(text);

export const DATA: ValueKind<Data> = {
  label: 'DATA',
  parse: parseData,
  mayNameFile: namesFile,
  complete: (prefix) =>
    prefix.startsWith('file:')
      ? completePath(prefix.slice(5)).map((path) => `file:${path}`)
      : ['text', 'utf16le', 'base64', 'file', ...completeTypeName(prefix)].map((name) => `${name}:`),
};

export const VALUE_TYPE: ValueKind<OrderedType> = {
  label: 'TYPE',
  parse: typeNamed,
  complete: completeTypeName,
};

export const NUMBER_TYPE: ValueKind<NumberType> = {
  label: 'TYPE',
  parse(text) {
    const found = findType(text);
    const type = found && asNumberType(found);
    if (type) return type;
    const cause = found
      ? `${text} is not an integer or a float of fixed size`
      : `unknown type ${quoted(text)}`;
    throw new HexinkError(`${cause}; use ${NUMBER_TYPES.map(({ name }) => name).join(' ')}, with le or be`);
  },
  complete: (prefix) => completeTypeName(prefix, NUMBER_TYPES).flatMap((name) => [name, `${name}be`]),
};

export function textKind(label: string): ValueKind<string> {
  return { label, parse: (text) => text };
}

/** DATA or a PATTERN that is parsed later. */
export const dataTextKind = (label: string): ValueKind<string> => ({
  ...textKind(label),
  mayNameFile: namesFile,
});

/** Text that is parsed later, and may hold a path. */
export const anyTextKind = (label: string): ValueKind<string> => ({
  ...textKind(label),
  mayNameFile: () => true,
});

export function pathKind(label: string): ValueKind<string> {
  const parse = (text: string): string => {
    if (text === '') throw new HexinkError('the path is empty');
    return expandHome(text);
  };
  return { label, parse, complete: completePath, mayNameFile: () => true };
}

export const PATH = pathKind('PATH');

export function bigintKind(label: string, low: bigint = 0n, high: bigint = MAX_SIZE): ValueKind<bigint> {
  const parse = (text: string): bigint => {
    const value = parseInteger(text);
    if (value >= low && value <= high) return value;
    throw new HexinkError(`${text} is not between ${low} and ${high === MAX_SIZE ? '2^64' : high}`);
  };
  return { label, parse };
}

export function integerKind(label: string, low: number, high: number): ValueKind<number> {
  const kind = bigintKind(label, BigInt(low), BigInt(high));
  return { label, parse: (text) => Number(kind.parse(text)) };
}

/** One of a few names, in any case. A long list wants a `label` such as `FORMAT`. */
export function choiceKind<const Name extends string>(
  names: readonly Name[],
  label?: string,
): ValueKind<Name> {
  const parse = (text: string): Name => {
    const name = names.find((candidate) => candidate.toLowerCase() === text.toLowerCase());
    if (name !== undefined) return name;
    if (!label) throw new HexinkError(`${quoted(text)} is not one of ${names.join(', ')}`);
    throw new HexinkError(`unknown ${label.toLowerCase()} ${quoted(text)}${didYouMean(text, names)}`);
  };
  return { label: label ?? names.join('|'), parse, complete: () => names };
}

/** The entries of the folder that `prefix` ends in. Folders end with `/`. */
export function completePath(prefix: string): string[] {
  const folder = prefix.slice(0, prefix.lastIndexOf('/') + 1);
  const start = prefix.slice(folder.length);
  try {
    return readdirSync(expandHome(folder) || '.')
      .filter((name) => name.startsWith(start) && (start !== '' || !name.startsWith('.')))
      .map((name) => {
        const status = statSync(expandHome(folder) + name, { throwIfNoEntry: false });
        return `${folder}${name}${status?.isDirectory() ? '/' : ''}`;
      });
  } catch {
    return [];
  }
}
