import { HexinkError } from '../../engine/base/errors.js';
import { quoted } from '../../engine/base/text/format.js';
import { option, required, toggle, type Arguments, type ValueKind } from '../core/parameters.js';
import { bigintKind, DATA, integerKind, RANGE, dataTextKind } from '../core/value-kinds.js';
import { checkSyntax, parseMaskedData } from './pattern.js';

/** Kept as text, because its meaning depends on the flags. */
export const PATTERN: ValueKind<string> = {
  ...dataTextKind('PATTERN'),
  complete: (prefix) => [...DATA.complete!(prefix), 'regex:'],
};

const REPLACEMENT: ValueKind<string> = {
  ...DATA,
  parse(text) {
    checkSyntax(text, parseMaskedData);
    return text;
  },
};

const WILDCARD: ValueKind<string> = {
  label: 'CHAR',
  parse(text) {
    if ([...text].length === 1) return text;
    throw new HexinkError(`${quoted(text)} is not one character`);
  },
};

export const PATTERN_FLAGS = {
  ignoreCase: toggle('Let text and regexes match in either case', 'i'),
  wildcard: option(WILDCARD, 'In text, let this character stand for any'),
  invert: toggle('Take the offsets at which the pattern does not match'),
};

/** What the search commands and `hexink find` have in common. */
export const SEARCH_FLAGS = {
  ...PATTERN_FLAGS,
  step: option(bigintKind('N', 1n), 'Test every Nth offset, counted from the start of the range'),
  range: option(RANGE, 'Search this part only'),
  limit: option(integerKind('N', 1, Number.MAX_SAFE_INTEGER), 'Stop after this many hits'),
  backward: toggle('Go from the end toward the start'),
};

export const SEARCH_PARAMETERS = {
  pattern: required(PATTERN),
  ...SEARCH_FLAGS,
  selection: toggle('Search the selection only, and keep it'),
};

export const REPLACE_PARAMETERS = {
  ...SEARCH_PARAMETERS,
  data: required(REPLACEMENT),
  overwrite: toggle("Write DATA over the hit's start, and keep the size"),
  pad: option(DATA, 'Keep the size: repeat these bytes after DATA, to the end of the hit'),
};

export type SearchArguments = Partial<Arguments<typeof SEARCH_PARAMETERS>> & { readonly pattern: string };
export type ReplaceArguments = Arguments<typeof REPLACE_PARAMETERS>;
