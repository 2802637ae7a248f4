// How Kaitai's expressions are written.
import { HexinkError } from '../../base/errors.js';
import { BINARY_LEVELS } from '../../base/expression/operators.js';
import { Parser, type Grammar } from '../../base/expression/parser.js';
import type { Syntax } from '../../base/expression/syntax.js';
import { quoted } from '../../base/text/format.js';
import { KAITAI_EXPRESSION_LIMIT } from '../limits.js';

export interface TypeName {
  readonly path: readonly string[];
  readonly isList: boolean;
}

export type KaitaiSyntax = Syntax<KaitaiNode>;

export type KaitaiNode =
  | { readonly kind: 'literal'; readonly value: bigint | number | boolean | string }
  | { readonly kind: 'name'; readonly name: string }
  /** The last step of the path is the label. */
  | { readonly kind: 'enum'; readonly path: readonly string[] }
  | { readonly kind: 'list' | 'format'; readonly items: readonly KaitaiSyntax[] }
  | { readonly kind: 'not'; readonly operand: KaitaiSyntax }
  | { readonly kind: 'sizeof'; readonly type: TypeName; readonly inBits: boolean }
  | {
      readonly kind: 'member';
      readonly owner: KaitaiSyntax;
      readonly name: string;
      readonly operands: readonly KaitaiSyntax[];
    }
  | { readonly kind: 'element'; readonly owner: KaitaiSyntax; readonly index: KaitaiSyntax }
  | { readonly kind: 'cast'; readonly owner: KaitaiSyntax; readonly type: TypeName };

type KaitaiParser = Parser<KaitaiNode>;

const NAME = /^[a-z_]\w*$/i;
const FLOAT = String.raw`(?:\d[\d_]*\.\d[\d_]*|\.\d[\d_]*)(?:[eE][-+]?\d+)?|\d[\d_]*\.?[eE][-+]?\d+|\d[\d_]*\.(?![A-Za-z_])`;
const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
/** Quotes may stand within its braces. */
const FORMAT = String.raw`f"(?:[^"\\{]|\\.|\{(?:[^"'}]|${STRING}|'[^']*')*\})*"`;
const IS_FLOAT = new RegExp(`^(?:${FLOAT})$`);
const FORMAT_PARTS = new RegExp(String.raw`((?:[^\\{]|\\.)+)|\{((?:[^"'}]|${STRING}|'[^']*')*)\}`, 'gs');

const ESCAPES: Readonly<Record<string, string>> = {
  ...{ a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r', e: '\x1b' },
  ...{ '"': '"', "'": "'", '\\': '\\', '{': '{', '}': '}' },
};

/** `1_000`, `0x1f`, `0o17` or `0b101`, with or without a sign. */
export function integerIn(text: string): bigint | undefined {
  const match = /^([-+]?)(0x_*[\da-f][\da-f_]*|0o_*[0-7][0-7_]*|0b_*[01][01_]*|\d[\d_]*)$/i.exec(text);
  if (!match || text.length > 200) return undefined;
  return BigInt(match[2]!.replaceAll('_', '')) * (match[1] === '-' ? -1n : 1n);
}

function unescaped(text: string): string {
  return text.replace(
    /\\(?:([0-7]{1,3})|u([\da-fA-F]{4})|(.))/gs,
    (whole, octal?: string, hex?: string, letter?: string) => {
      if (letter === undefined) return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex!, 16));
      if (Object.hasOwn(ESCAPES, letter)) return ESCAPES[letter]!;
      throw new HexinkError(`unknown escape ${quoted(whole)}`);
    },
  );
}

function readName(parser: KaitaiParser, wanted: string): string {
  const token = parser.peek() ?? '';
  if (!NAME.test(token)) throw parser.unexpected(wanted);
  parser.take(token);
  return token;
}

function readPath(parser: KaitaiParser, wanted: string): string[] {
  parser.take('::');
  const path = [readName(parser, wanted)];
  while (parser.take('::')) path.push(readName(parser, 'a name'));
  return path;
}

function readTypeName(parser: KaitaiParser): TypeName {
  const path = readPath(parser, 'a type');
  const isList = parser.take('[');
  if (isList) parser.expect(']');
  return { path, isList };
}

/** What follows a `<`. */
function readTypeArgument(parser: KaitaiParser): TypeName {
  const type = readTypeName(parser);
  parser.expect('>');
  return type;
}

/** There may be none, and a comma after the last. */
function readItems(parser: KaitaiParser, closing: string): KaitaiSyntax[] {
  const items: KaitaiSyntax[] = [];
  while (!parser.take(closing)) {
    items.push(parser.expression());
    if (parser.take(',')) continue;
    parser.expect(closing);
    break;
  }
  return items;
}

/** Strings that stand side by side are one. */
function readStrings(parser: KaitaiParser): string | undefined {
  let text: string | undefined;
  for (let token; /^(".*"|'.*')$/s.test((token = parser.peek() ?? '')); parser.take(token))
    text = (text ?? '') + (token.startsWith('"') ? unescaped(token.slice(1, -1)) : token.slice(1, -1));
  return text;
}

function readOperand(parser: KaitaiParser): KaitaiNode {
  const text = readStrings(parser);
  if (text !== undefined) return { kind: 'literal', value: text };
  const token = parser.peek() ?? '';
  const number = IS_FLOAT.test(token) ? Number(token.replaceAll('_', '')) : integerIn(token);
  const value = /^(true|false)$/.test(token) ? token === 'true' : number;
  if (value !== undefined && parser.take(token)) return { kind: 'literal', value };
  if (token.startsWith('f"') && parser.take(token)) {
    const items = Array.from(token.slice(2, -1).matchAll(FORMAT_PARTS), ([, plain, inner]): KaitaiSyntax =>
      plain === undefined
        ? parseKaitai(inner!)
        : { kind: 'own', node: { kind: 'literal', value: unescaped(plain) } },
    );
    return { kind: 'format', items };
  }
  if (parser.take('[')) return { kind: 'list', items: readItems(parser, ']') };
  if (token === 'not' && parser.take(token)) return { kind: 'not', operand: parser.tighterThan('and') };
  const path = readPath(parser, 'a value');
  if (path.length > 1) return { kind: 'enum', path };
  if (/^(bit)?sizeof$/.test(token) && parser.take('<'))
    return { kind: 'sizeof', type: readTypeArgument(parser), inBits: token === 'bitsizeof' };
  return { kind: 'name', name: path[0]! };
}

function readSuffix(parser: KaitaiParser, owner: KaitaiSyntax): KaitaiNode | undefined {
  if (parser.take('.')) {
    const name = readName(parser, 'a name');
    if (name === 'as' && parser.take('<')) return { kind: 'cast', owner, type: readTypeArgument(parser) };
    return { kind: 'member', owner, name, operands: parser.take('(') ? readItems(parser, ')') : [] };
  }
  if (!parser.take('[')) return undefined;
  const index = parser.expression();
  parser.expect(']');
  return { kind: 'element', owner, index };
}

const GRAMMAR: Grammar<KaitaiNode> = {
  noun: 'an expression',
  ownTokens: new RegExp(`^(?:${FLOAT}|${FORMAT}|${STRING}|::)`, 's'),
  lengthLimit: KAITAI_EXPRESSION_LIMIT,
  unary: ['+', '-', '~'],
  binary: [['or'], ['and'], ...BINARY_LEVELS.slice(2)],
  operand: readOperand,
  suffix: readSuffix,
};

const parserOf = (text: string): KaitaiParser => new Parser(text.replaceAll('\\\n', ' '), GRAMMAR);

function whole<T>(parser: KaitaiParser, read: (parser: KaitaiParser) => T): T {
  const result = read(parser);
  if (parser.peek() !== undefined) throw parser.unexpected('the end');
  return result;
}

export const parseKaitai = (text: string): KaitaiSyntax => parserOf(text).whole();

/** `a::b` or `u4[]`. */
export const parseTypeName = (text: string): TypeName => whole(parserOf(text), readTypeName);

/** `a::b` or `a::b(1, x)`. */
export function parseCall(text: string): { path: string[]; operands: KaitaiSyntax[] } {
  return whole(parserOf(text), (parser) => ({
    path: readPath(parser, 'a name'),
    operands: parser.take('(') ? readItems(parser, ')') : [],
  }));
}
