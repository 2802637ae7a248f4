import { HexinkError } from '../../../engine/base/errors.js';
import { quoted } from '../../../engine/base/text/format.js';
import { parseInteger, type Radix } from './number.js';

export type Expression = (names: { readonly end: bigint; readonly caret: bigint }) => bigint;

const LENGTH_LIMIT = 1000;

const OPERATIONS: Readonly<Record<string, (left: bigint, right: bigint) => bigint>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => {
    if (right === 0n) throw new HexinkError('division by zero');
    return left / right;
  },
};

/** Reads numbers, `end` and `.` joined by `+ - * /` and parentheses. */
export class ExpressionReader {
  private rest: string;

  constructor(
    private readonly text: string,
    private readonly radix: Radix,
  ) {
    if (text.length > LENGTH_LIMIT)
      throw new HexinkError(`an offset is limited to ${LENGTH_LIMIT} characters`);
    this.rest = text.trim();
  }

  atEnd(): boolean {
    return this.rest === '';
  }

  take(symbol: string): boolean {
    if (!this.rest.startsWith(symbol)) return false;
    this.rest = this.rest.slice(symbol.length).trimStart();
    return true;
  }

  /** An expression that runs to the end of the text. */
  whole(): Expression {
    const expression = this.expression();
    if (!this.atEnd()) throw this.error(`unexpected ${quoted(this.rest)}`);
    return expression;
  }

  expression(): Expression {
    return this.chain(['+', '-'], () => this.chain(['*', '/'], () => this.operand()));
  }

  private chain(symbols: readonly string[], operand: () => Expression): Expression {
    let result = operand();
    for (let symbol; (symbol = symbols.find((candidate) => this.take(candidate)));) {
      const [left, right, operate] = [result, operand(), OPERATIONS[symbol]!];
      result = (names) => operate(left(names), right(names));
    }
    return result;
  }

  private operand(): Expression {
    if (this.take('+')) return this.operand();
    if (this.take('.')) return ({ caret }) => caret;
    if (this.take('-')) {
      const operand = this.operand();
      return (names) => -operand(names);
    }
    if (this.take('(')) {
      const inner = this.expression();
      if (!this.take(')')) throw this.error('a ")" is missing');
      return inner;
    }
    const word = /^\w+/.exec(this.rest)?.[0];
    if (!word) throw this.error(this.atEnd() ? 'a number is missing' : `unexpected ${quoted(this.rest)}`);
    this.take(word);
    if (word.toLowerCase() === 'end') return ({ end }) => end;
    const value = parseInteger(word, this.radix);
    return () => value;
  }

  private error(cause: string): HexinkError {
    return new HexinkError(this.text.trim() ? `${cause} in ${quoted(this.text)}` : cause);
  }
}
