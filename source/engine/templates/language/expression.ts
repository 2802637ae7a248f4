// The dialect of templates, whose values are integers, text and fields.
import { compileTree, type Compile } from '../../base/expression/compile.js';
import { Parser } from '../../base/expression/parser.js';
import type { Evaluate } from '../../base/expression/syntax.js';
import { mismatch } from '../interruptions.js';
import { FUNCTIONS, VARIABLES, VARYING } from './built-ins.js';
import { GRAMMAR, integerLiteral, type TemplateNode } from './grammar.js';
import { isTrue, OPERATORS, toField, toInteger } from './operators.js';
import { lookUp, type Scope, type Value } from './scope.js';

export interface Expression {
  readonly evaluate: Evaluate<Scope, Value>;
  /** Its value, if it is a plain number. */
  readonly constant?: number;
  /** True if it may differ from one element of an array to the next. */
  readonly varies: boolean;
  /** The fields and constants that it names. */
  readonly names: readonly string[];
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
      const { name } = node;
      return (scope) => lookUp(scope, name) ?? mismatch(`no field "${name}" comes before this one`);
    }
    case 'call': {
      const { call } = FUNCTIONS.get(node.name)!;
      const [first, second] = node.operands.map(compile);
      return (scope) => call(scope, first!(scope), second?.(scope) ?? 0n);
    }
    case 'member': {
      const [owner, name] = [compile(node.owner), node.name];
      return (scope) => toField(owner(scope)).member(name) ?? mismatch(`there is no field "${name}" here`);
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

export function parseExpression(source: number | string): Expression {
  const literal = typeof source === 'number' ? BigInt(source) : integerLiteral(source.trim());
  if (literal !== undefined)
    return { evaluate: () => literal, constant: Number(literal), varies: false, names: [] };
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
