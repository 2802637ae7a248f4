import type { JsonPath } from '../../base/io/json-file.js';
import type { Compilation } from './compilation.js';
import type { JumpDefinition } from './definition.js';
import { integerLiteral } from './grammar.js';
import type { Jump } from './spec.js';

const ANCHORS = {
  dataStart: 'dataStart',
  dataEnd: 'dataEnd',
  fieldThis: 'field',
  here: 'field',
  fieldFirst: 'structure',
  structStart: 'structure',
} as const;

const DIRECTIONS = { forward: 1n, backward: -1n };
const UNITS = { byte: 1n, word: 2n, dword: 4n, qword: 8n };

/** Its words may be in any case. */
export function compileJump(unit: Compilation, jump: JumpDefinition, path: JsonPath): Jump {
  function read<T>(key: keyof JumpDefinition, words: Readonly<Record<string, T>>): T | bigint {
    const text = String(jump[key] ?? Object.keys(words)[0]).trim();
    const word = Object.keys(words).find((candidate) => candidate.toLowerCase() === text.toLowerCase());
    if (word) return words[word]!;
    const number = key === 'direction' ? undefined : integerLiteral(text.replace(/^0+(?=\d)/, ''));
    if (number !== undefined) return number;
    throw unit.unknown(key, text, Object.keys(words), [...path, key]);
  }
  return { anchor: read('anchor', ANCHORS), step: read('direction', DIRECTIONS) * read('units', UNITS) };
}
