// The dialect of offsets: the numbers of the command line, `end` and `.`.
import { HexinkError } from '../../../engine/base/errors.js';
import { compileTree } from '../../../engine/base/expression/compile.js';
import {
  BINARY_LEVELS,
  integerOperators,
  UNARY_OPERATORS,
} from '../../../engine/base/expression/operators.js';
import { Parser } from '../../../engine/base/expression/parser.js';
import type { Evaluate, Syntax } from '../../../engine/base/expression/syntax.js';
import { quoted } from '../../../engine/base/text/format.js';
import { parseInteger, type Radix } from './number.js';

interface Names {
  readonly end: bigint;
  readonly caret: bigint;
}

type Operand = bigint | keyof Names;

export type Expression = Evaluate<Names, bigint>;

function fail(reason: string): never {
  throw new HexinkError(reason);
}

const OPERATORS = integerOperators<Names, bigint>({ toInteger: (value) => value, isTrue: Boolean, fail });

function readOperand(parser: Parser<Operand>, radix: Radix): Operand {
  if (parser.take('.')) return 'caret';
  const word = /^\w+/.exec(parser.peek() ?? '')?.[0];
  if (!word) throw parser.unexpected('a number');
  parser.take(word);
  return word.toLowerCase() === 'end' ? 'end' : parseInteger(word, radix);
}

/** For a text that holds more than one expression, as a range does. */
export function offsetParser(text: string, radix: Radix): Parser<Operand> {
  return new Parser<Operand>(text, {
    noun: 'an offset',
    quotesRest: true,
    unary: UNARY_OPERATORS,
    binary: BINARY_LEVELS,
    operand: (parser) => readOperand(parser, radix),
  });
}

export function compileExpression(tree: Syntax<Operand>): Expression {
  return compileTree(
    tree,
    OPERATORS,
    (operand) => (names) => (typeof operand === 'bigint' ? operand : names[operand]),
  );
}

export function parseExpression(text: string, radix: Radix = 10): Expression {
  return compileExpression(offsetParser(text, radix).whole());
}

/** An expression whose leading `+` or `-`, if it has one, makes all of it a distance from the caret. */
export function parseMove(text: string, radix: Radix = 10): { expression: Expression; isRelative: boolean } {
  const tree = offsetParser(text, radix).whole();
  const sign = /^\s*([+-])/.exec(text)?.[1];
  // In `-4&0xff` the `&` could be meant for the distance or for the place that it leads to.
  if (sign && (tree.kind === 'conditional' || (tree.kind === 'binary' && !'+-*/%'.includes(tree.operator)))) {
    const ways = `${sign}(...) for a distance, or (.${sign}N) for a place`;
    throw new HexinkError(`${quoted(text)} can be read in two ways; write ${ways}`);
  }
  return { expression: compileExpression(tree), isRelative: sign !== undefined };
}
