import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';
import type { Syntax } from './syntax.js';

/** Every level of nesting takes a character, so this also limits the depth of a tree, and of the stack. */
export const LENGTH_LIMIT = 1000;

const TOKEN = /^(?:[$\w]+|'[^']*'|`[^`]+`|<<|>>|[<>=!]=|&&|\|\||\?\?|\S)/u;

/** How a dialect is written. Parentheses and `a ? b : c` are the same in all. */
export interface Grammar<Own> {
  /** What errors call the whole text: "an offset". */
  readonly noun: string;
  /** Errors quote all that is left from an unexpected token on, and not the token alone. */
  readonly quotesRest?: boolean;
  /** Matches, from the start of the text, the tokens that only this dialect has. */
  readonly ownTokens?: RegExp;
  /** In place of `LENGTH_LIMIT`. */
  readonly lengthLimit?: number;
  readonly unary: readonly string[];
  /** Level by level, loosest first. All group from the left. */
  readonly binary: readonly (readonly string[])[];
  /** Reads a literal, a name or a call, or throws. */
  operand(parser: Parser<Own>): Own;
  /** Reads what may follow an operand, such as `.name`; undefined if nothing does. */
  suffix?(parser: Parser<Own>, owner: Syntax<Own>): Own | undefined;
}

/**
 * Parses by precedence climbing. It cuts tokens only as it goes, so a dialect or a caller can read its own
 * symbols between expressions: `0...` is `0`, `..` and `.` in a range.
 */
export class Parser<Own> {
  /** What is left to read, with no space before it. */
  private rest = '';
  private token: string | undefined;

  constructor(
    private readonly text: string,
    private readonly grammar: Grammar<Own>,
  ) {
    const { noun, lengthLimit = LENGTH_LIMIT } = grammar;
    if (text.length > lengthLimit) throw new HexinkError(`${noun} is limited to ${lengthLimit} characters`);
    this.moveTo(text.trimEnd());
  }

  /** The next token: a word, quoted text, an operator or else one character. Undefined at the end. */
  peek(): string | undefined {
    return this.token;
  }

  /** Passes `symbol` if the rest starts with it. */
  take(symbol: string): boolean {
    if (!this.rest.startsWith(symbol)) return false;
    this.moveTo(this.rest.slice(symbol.length));
    return true;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) throw this.error(`a "${symbol}" is missing`);
  }

  /** An expression that runs to the end of the text. */
  whole(): Syntax<Own> {
    const tree = this.expression();
    if (this.token !== undefined) throw this.unexpected('the end');
    return tree;
  }

  /** As much as makes one expression. */
  expression(): Syntax<Own> {
    const condition = this.binary(0);
    if (!this.take('?')) return condition;
    const ifTrue = this.expression();
    this.expect(':');
    return { kind: 'conditional', condition, ifTrue, ifFalse: this.expression() };
  }

  /** As much as makes one operand of `operator`. */
  tighterThan(operator: string): Syntax<Own> {
    return this.binary(this.grammar.binary.findIndex((operators) => operators.includes(operator)) + 1);
  }

  /** One expression or more with commas between, and then `closing`. */
  list(closing: string): Syntax<Own>[] {
    const items = [this.expression()];
    while (this.take(',')) items.push(this.expression());
    this.expect(closing);
    return items;
  }

  /** The error for a place that does not have what is `wanted` there, such as "a name". */
  unexpected(wanted: string): HexinkError {
    if (this.token === undefined) return this.error(`${wanted} is missing`);
    return this.error(`unexpected ${quoted(this.grammar.quotesRest ? this.rest : this.token)}`);
  }

  /** It quotes the text. Where that is too long to be shown whole, it also counts to the place. */
  error(cause: string): HexinkError {
    const { text, rest } = this;
    if (text.trim() === '') return new HexinkError(cause);
    const place = quoted(text).includes(text)
      ? ''
      : ` at character ${text.trimEnd().length - rest.length + 1}`;
    return new HexinkError(`${cause} in ${quoted(text)}${place}`);
  }

  private binary(lowestLevel: number): Syntax<Own> {
    for (let left = this.unary(); ;) {
      const operator = this.token ?? '';
      const level = this.grammar.binary.findIndex((operators) => operators.includes(operator));
      if (level < lowestLevel) return left;
      this.take(operator);
      left = { kind: 'binary', operator, left, right: this.binary(level + 1) };
    }
  }

  private unary(): Syntax<Own> {
    const { grammar, token: operator = '' } = this;
    if (grammar.unary.includes(operator) && this.take(operator))
      return { kind: 'unary', operator, operand: this.unary() };
    let tree = this.operand();
    for (let node; (node = grammar.suffix?.(this, tree));) tree = { kind: 'own', node };
    return tree;
  }

  private operand(): Syntax<Own> {
    if (!this.take('(')) return { kind: 'own', node: this.grammar.operand(this) };
    const inner = this.expression();
    this.expect(')');
    return inner;
  }

  private moveTo(rest: string): void {
    this.rest = rest.trimStart();
    this.token = (this.grammar.ownTokens?.exec(this.rest) ?? TOKEN.exec(this.rest))?.[0];
  }
}
