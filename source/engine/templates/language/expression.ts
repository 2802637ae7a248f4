// The dialect of JSON templates, whose values are numbers, text and fields.
import { compileTree, type Compile } from '../../base/expression/compile.js';
import { Parser } from '../../base/expression/parser.js';
import type { Evaluate } from '../../base/expression/syntax.js';
import { mismatch } from '../interruptions.js';
import { FUNCTIONS, VARIABLES, VARYING } from './built-ins.js';
import { GRAMMAR, integerLiteral, type TemplateNode } from './grammar.js';
import { ATTEMPTS, isTrue, OPERATORS, toField, toInteger } from './operators.js';
import { lookUp, type Scope } from './scope.js';
import { interned } from './spec.js';
import type { Value } from '../model/values.js';

export interface Expression {
  readonly evaluate: Evaluate<Scope, Value>;
  /** Its value, if it is a plain number. */
  readonly constant?: number;
  /** True if it may differ from one element of an array to the next. */
  readonly varies: boolean;
  /** The fields and constants that it names. */
  readonly names: readonly string[];
}

function attemptable(
  evaluate: Evaluate<Scope, Value>,
  attempt: Evaluate<Scope, Value | undefined>,
): Evaluate<Scope, Value> {
  ATTEMPTS.set(evaluate, attempt);
  return evaluate;
}

/** What cannot be had if its operand cannot. */
function ofOperand(
  operand: Evaluate<Scope, Value>,
  operate: (scope: Scope, value: Value) => Value | undefined,
  missing: string,
): Evaluate<Scope, Value> {
  const attempt = ATTEMPTS.get(operand) ?? operand;
  return attemptable(
    (scope) => operate(scope, operand(scope)) ?? mismatch(missing),
    (scope) => {
      const value = attempt(scope);
      return value === undefined ? undefined : operate(scope, value);
    },
  );
}

function compileNode(
  node: TemplateNode,
  compile: Compile<TemplateNode, Scope, Value>,
): Evaluate<Scope, Value> {
  switch (node.kind) {
    case 'literal': {
      const { value } = node;
      return () => value;
    }
    case 'variable':
      return VARIABLES.get(node.name)!;
    case 'field': {
      const name = interned(node.name);
      const missing = `no field "${name}" comes before this one`;
      return attemptable(
        (scope) => lookUp(scope, name) ?? mismatch(missing),
        (scope) => lookUp(scope, name),
      );
    }
    case 'call': {
      const { call } = FUNCTIONS.get(node.name)!;
      const [first, second, third] = node.operands.map(compile) as [
        Evaluate<Scope, Value>,
        ...Evaluate<Scope, Value>[],
      ];
      if (second) return (scope) => call(scope, first(scope), second(scope), third?.(scope) ?? 0n);
      return ofOperand(first, (scope, value) => call(scope, value, 0n, 0n), '');
    }
    case 'member': {
      const name = interned(node.name);
      return ofOperand(
        compile(node.owner),
        (_, owner) => toField(owner).member(name),
        `there is no field "${name}" here`,
      );
    }
    case 'element': {
      const [owner, index] = [compile(node.owner), compile(node.index)];
      return (scope) => {
        const [array, wanted] = [toField(owner(scope)), toInteger(index(scope))];
        return array.element(Number(wanted)) ?? mismatch(`${array.name} has no element ${wanted}`);
      };
    }
  }
}

/** An expression that is not parsed from a JSON template. */
export function expressionOf(
  evaluate: Evaluate<Scope, Value>,
  varies: boolean = false,
  constant?: number,
): Expression {
  return { evaluate, constant, varies, names: [] };
}

export const constantOf = (value: Value): Expression =>
  expressionOf(() => value, false, typeof value === 'bigint' ? Number(value) : undefined);

export function parseExpression(source: number | string): Expression {
  const literal = typeof source === 'number' ? BigInt(source) : integerLiteral(source.trim());
  if (literal !== undefined) return constantOf(literal);
  const names: string[] = [];
  let varies = false;
  const evaluate = compileTree(new Parser(String(source), GRAMMAR).whole(), OPERATORS, (node, compile) => {
    if (node.kind === 'field') names.push(node.name);
    if (node.kind === 'variable') varies ||= VARYING.includes(node.name);
    return compileNode(node, compile);
  });
  return { evaluate, constant: undefined, varies, names };
}

/** An offset, a size or a count. One beyond 2^53 loses digits, but lies past any end all the same. */
export function amountOf(expression: Expression, scope: Scope, noun: string): number {
  const amount = expression.constant ?? Number(toInteger(expression.evaluate(scope)));
  return amount >= 0 ? amount : mismatch(`its ${noun} is negative (${amount})`);
}

export function holds(expression: Expression, scope: Scope): boolean {
  return isTrue(expression.evaluate(scope));
}
