// `switch-on` and `cases`, for a type or for a byte order.
import { expressionOf, type Expression } from '../language/expression.js';
import { toPlain } from '../language/operators.js';
import type { ByValue } from '../language/spec.js';
import { expectComparable, type Context } from './check.js';
import { compileExpression, compileSyntax } from './expression.js';
import { parseKaitai } from './grammar.js';
import { areEqual, asBytes, sortOf } from './operators.js';
import type { Value } from '../model/values.js';
import type { YamlNode } from './yaml-file.js';

interface Choice<T> {
  /** It gives the key of a case. */
  readonly subject: Expression;
  readonly cases: ByValue<T>;
  readonly fallback?: T;
}

/** No case has it, since a string in an expression is shorter. */
const NO_KEY = ' '.repeat(20_000);

const keyOf = (value: Value): string =>
  value === null
    ? NO_KEY
    : typeof value === 'object' && sortOf(value) === 'list'
      ? keyOf(asBytes(value))
      : String(toPlain(value));

export function compileChoice<T>(
  node: YamlNode,
  context: Context,
  compileCase: (item: YamlNode) => T,
): Choice<T> {
  const { expression, kind } = compileExpression(
    node.allowOnly(['switch-on', 'cases']).need('switch-on'),
    context,
  );
  const { evaluate, varies } = expression;
  const written = node.need('cases');
  const cases = written.entries
    .filter(([key]) => key !== '_')
    .map(([key, item]) => {
      const compiled = item.within(() => compileSyntax(parseKaitai(key), context));
      item.within(() => expectComparable(kind, compiled.kind));
      return { ...compiled, result: compileCase(item) };
    });
  const otherwise = written.get('_');
  const fallback = otherwise && compileCase(otherwise);
  if (cases.every(({ constant }) => constant !== undefined)) {
    const byKey = new Map(cases.toReversed().map(({ constant, result }) => [keyOf(constant!), result]));
    return { subject: expressionOf((scope) => keyOf(evaluate(scope)), varies), cases: byKey, fallback };
  }
  const subject = expressionOf((scope) => {
    const value = evaluate(scope);
    return String(cases.findIndex((item) => areEqual(value, item.expression.evaluate(scope))));
  }, true);
  return { subject, cases: new Map(cases.map(({ result }, index) => [String(index), result])), fallback };
}
