// How the expressions of templates are written.
import { HexinkError } from '../../base/errors.js';
import { BINARY_LEVELS, UNARY_OPERATORS } from '../../base/expression/operators.js';
import type { Grammar, Parser } from '../../base/expression/parser.js';
import type { Syntax } from '../../base/expression/syntax.js';
import { didYouMean } from '../../base/text/did-you-mean.js';
import { quoted } from '../../base/text/format.js';
import { FUNCTIONS, VARIABLES } from './built-ins.js';
import type { PlainValue } from '../model/values.js';

export type TemplateNode =
  | { readonly kind: 'literal'; readonly value: PlainValue }
  | { readonly kind: 'field' | 'variable'; readonly name: string }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Syntax<TemplateNode>[] }
  | { readonly kind: 'member'; readonly owner: Syntax<TemplateNode>; readonly name: string }
  | { readonly kind: 'element'; readonly owner: Syntax<TemplateNode>; readonly index: Syntax<TemplateNode> };

const FLOAT = /^\d+(?:\.\d+(?:e[-+]?\d+)?|e[-+]?\d+)(?!\w)/i;
const NAME = /^([a-z_]\w*|`.+`)$/is;

/** An integer in decimal, hex or binary, as expressions and the keys of tables spell it. */
export function integerLiteral(text: string): bigint | undefined {
  const match = /^(-?)(0x[\da-f]{1,32}|0b[01]{1,128}|0|[1-9]\d{0,38})$/i.exec(text);
  return match ? BigInt(match[2]!) * (match[1] ? -1n : 1n) : undefined;
}

function builtIn<T>(noun: string, table: ReadonlyMap<string, T>, name: string): T {
  const found = table.get(name);
  if (found) return found;
  throw new HexinkError(`unknown ${noun} ${quoted(name)}${didYouMean(name, table.keys())}`);
}

function readName(parser: Parser<TemplateNode>, wanted: string): string {
  const token = parser.peek() ?? '';
  if (!NAME.test(token)) throw parser.unexpected(wanted);
  parser.take(token);
  return token.replaceAll('`', '');
}

function readOperand(parser: Parser<TemplateNode>): TemplateNode {
  const token = parser.peek() ?? '';
  const number = FLOAT.test(token) ? Number(token) : integerLiteral(token);
  const value = /^'.*'$/s.test(token) ? token.slice(1, -1) : number;
  if (value !== undefined && parser.take(token)) return { kind: 'literal', value };
  if (token.startsWith('$') && parser.take(token)) {
    builtIn('variable', VARIABLES, token);
    return { kind: 'variable', name: token };
  }
  const name = readName(parser, 'a value');
  if (!parser.take('(')) return { kind: 'field', name };
  const { arity } = builtIn('function', FUNCTIONS, name);
  const operands = parser.list(')');
  if (operands.length !== arity) throw parser.error(`${name} takes ${arity}, not ${operands.length} values`);
  return { kind: 'call', name, operands };
}

function readSuffix(parser: Parser<TemplateNode>, owner: Syntax<TemplateNode>): TemplateNode | undefined {
  if (parser.take('.')) return { kind: 'member', owner, name: readName(parser, 'a name') };
  if (!parser.take('[')) return undefined;
  const index = parser.expression();
  parser.expect(']');
  return { kind: 'element', owner, index };
}

export const GRAMMAR: Grammar<TemplateNode> = {
  noun: 'an expression',
  ownTokens: FLOAT,
  unary: UNARY_OPERATORS,
  binary: [['??'], ...BINARY_LEVELS],
  operand: readOperand,
  suffix: readSuffix,
};
