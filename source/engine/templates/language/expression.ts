import { HexinkError } from '../../base/errors.js';
import { didYouMean } from '../../base/text/did-you-mean.js';
import { quoted } from '../../base/text/format.js';
import { Fault, reasonOf } from '../interruptions.js';
import { FUNCTIONS, VARIABLES, VARYING } from './built-ins.js';
import { BINARY, toField, toInteger, isTrue, UNARY } from './operators.js';
import { lookUp, type Scope, type Value } from './scope.js';

type Evaluate = (scope: Scope) => Value;

export interface Expression {
  readonly evaluate: Evaluate;
  /** Its value, if it is a plain number. */
  readonly constant?: number;
  /** True if it may differ from one element of an array to the next. */
  readonly varies: boolean;
  /** The fields and constants that it names. */
  readonly names: readonly string[];
}

const TOKEN = /[$\w]+|'[^']*'|`[^`]+`|<<|>>|[<>=!]=|&&|\|\||\?\?|\S/g;
const NAME = /^([a-z_]\w*|`.+`)$/is;

/** An integer in decimal, hex or binary, as expressions and the keys of tables spell it. */
export function integerLiteral(text: string): bigint | undefined {
  const match = /^(-?)(0x[\da-f]{1,32}|0b[01]{1,128}|0|[1-9]\d{0,38})$/i.exec(text);
  return match ? BigInt(match[2]!) * (match[1] ? -1n : 1n) : undefined;
}

/** Turns the text into closures, by precedence climbing. Nothing in it is ever run as code. */
class Parser {
  readonly names: string[] = [];
  varies = false;
  private readonly tokens: string[];

  constructor(private readonly text: string) {
    this.tokens = text.match(TOKEN)?.reverse() ?? [];
  }

  whole(): Evaluate {
    const result = this.conditional();
    const surplus = this.tokens.pop();
    if (surplus !== undefined) throw this.error(`unexpected ${quoted(surplus)}`);
    return result;
  }

  private conditional(): Evaluate {
    const condition = this.fallback();
    if (!this.take('?')) return condition;
    const ifTrue = this.conditional();
    this.expect(':');
    const ifFalse = this.conditional();
    return (scope) => (isTrue(condition(scope)) ? ifTrue(scope) : ifFalse(scope));
  }

  /** `a ?? b` is `b` where `a` cannot be had. */
  private fallback(): Evaluate {
    const first = this.binary(0);
    if (!this.take('??')) return first;
    const second = this.fallback();
    return (scope) => {
      try {
        return first(scope);
      } catch (error) {
        reasonOf(error);
        return second(scope);
      }
    };
  }

  private binary(lowest: number): Evaluate {
    let result = this.unary();
    for (;;) {
      const operator = BINARY.get(this.tokens.at(-1) ?? '');
      if (!operator || operator.precedence < lowest) return result;
      this.tokens.pop();
      const [left, right] = [result, this.binary(operator.precedence + 1)];
      result = operator.join(left, right);
    }
  }

  private unary(): Evaluate {
    const operate = UNARY.get(this.tokens.at(-1) ?? '');
    if (!operate) return this.postfix();
    this.tokens.pop();
    const operand = this.unary();
    return (scope) => operate(operand(scope));
  }

  private postfix(): Evaluate {
    for (let result = this.operand(); ;) {
      const owner = result;
      if (this.take('.')) {
        const name = this.name(this.tokens.pop());
        result = (scope) => toField(owner(scope)).member(name) ?? fault(`there is no field "${name}" here`);
      } else if (this.take('[')) {
        const index = this.conditional();
        this.expect(']');
        result = (scope) => {
          const [array, wanted] = [toField(owner(scope)), toInteger(index(scope))];
          return array.element(Number(wanted)) ?? fault(`${array.name} has no element ${wanted}`);
        };
      } else return result;
    }
  }

  private operand(): Evaluate {
    if (this.take('(')) {
      const inner = this.conditional();
      this.expect(')');
      return inner;
    }
    const token = this.tokens.pop();
    if (token === undefined) throw this.error('a value is missing');
    const literal = /^'.*'$/s.test(token) ? token.slice(1, -1) : integerLiteral(token);
    if (literal !== undefined) return () => literal;
    if (token.startsWith('$')) {
      this.varies ||= VARYING.includes(token);
      return this.builtIn('variable', VARIABLES, token);
    }
    const name = this.name(token);
    if (this.take('(')) return this.call(name);
    this.names.push(name);
    return (scope) => lookUp(scope, name) ?? fault(`no field "${name}" comes before this one`);
  }

  private call(name: string): Evaluate {
    const { arity, call } = this.builtIn('function', FUNCTIONS, name);
    const operands = [this.conditional()];
    while (this.take(',')) operands.push(this.conditional());
    this.expect(')');
    if (operands.length !== arity) throw this.error(`${name} takes ${arity}, not ${operands.length} values`);
    const [first, second] = operands;
    return (scope) => call(scope, first!(scope), second?.(scope) ?? 0n);
  }

  private builtIn<T>(noun: string, table: ReadonlyMap<string, T>, name: string): T {
    const found = table.get(name);
    if (found) return found;
    throw new HexinkError(`unknown ${noun} ${quoted(name)}${didYouMean(name, table.keys())}`);
  }

  private name(token: string | undefined): string {
    if (token !== undefined && NAME.test(token)) return token.replaceAll('`', '');
    throw this.error(token === undefined ? 'a name is missing' : `unexpected ${quoted(token)}`);
  }

  private take(symbol: string): boolean {
    return this.tokens.at(-1) === symbol && this.tokens.pop() !== undefined;
  }

  private expect(symbol: string): void {
    if (!this.take(symbol)) throw this.error(`a "${symbol}" is missing`);
  }

  private error(cause: string): HexinkError {
    return new HexinkError(`${cause} in ${quoted(this.text)}`);
  }
}

function fault(reason: string): never {
  throw new Fault(reason);
}

export function parseExpression(source: number | string): Expression {
  const literal = typeof source === 'number' ? BigInt(source) : integerLiteral(source.trim());
  if (literal !== undefined)
    return { evaluate: () => literal, constant: Number(literal), varies: false, names: [] };
  const parser = new Parser(String(source));
  return { evaluate: parser.whole(), constant: undefined, varies: parser.varies, names: parser.names };
}

/** An offset, a size or a count. One beyond 2^53 loses digits, but lies past any end all the same. */
export function amountOf(expression: Expression, scope: Scope, noun: string): number {
  const amount = expression.constant ?? Number(toInteger(expression.evaluate(scope)));
  return amount >= 0 ? amount : fault(`its ${noun} is negative (${amount})`);
}

export function holds(expression: Expression, scope: Scope): boolean {
  return isTrue(expression.evaluate(scope));
}
