// Finding a value type by any of its names.
import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';
import { didYouMean } from '../text/did-you-mean.js';
import { VALUE_TYPES, type ValueType } from './value-types.js';

export interface OrderedType {
  readonly type: ValueType;
  /** Absent unless the name ends in `le` or `be`. */
  readonly littleEndian?: boolean;
}

/** Letter case, spaces, `_` and `-` make no difference to a name. */
export const comparableName = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** The names of these types, then their aliases. */
export function namesAndAliases(types: readonly ValueType[] = VALUE_TYPES): string[] {
  return [...types.map(({ name }) => name), ...types.flatMap(({ aliases }) => aliases)];
}

let byName: ReadonlyMap<string, ValueType> | undefined;

/** Reads `u24be`, `time32_t`, `DWORD` and the like. */
export function findType(name: string): OrderedType | undefined {
  byName ??= new Map(
    VALUE_TYPES.flatMap((type) => namesAndAliases([type]).map((known) => [comparableName(known), type])),
  );
  const key = comparableName(name);
  const whole = byName.get(key);
  if (whole) return { type: whole };
  const type = /[lb]e$/.test(key) ? byName.get(key.slice(0, -2)) : undefined;
  return type && { type, littleEndian: key.endsWith('le') };
}

/** Like `findType`, but an unknown name is an error. */
export function typeNamed(name: string): OrderedType {
  const found = findType(name);
  if (found) return found;
  throw new HexinkError(`unknown type ${quoted(name)}${didYouMean(name, namesAndAliases())}`);
}

/** What to offer for a half-typed name. Aliases would crowd the list while nothing is typed. */
export function completeTypeName(start: string, types: readonly ValueType[] = VALUE_TYPES): string[] {
  return start === '' ? types.map(({ name }) => name) : namesAndAliases(types);
}
