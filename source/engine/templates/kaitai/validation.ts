// `contents` and `valid`.
import { formatBytes, quoted } from '../../base/text/format.js';
import { constantOf, expressionOf } from '../language/expression.js';
import type { Scope } from '../language/scope.js';
import type { Rule } from '../language/spec.js';
import { ByteString, type Value } from '../model/values.js';
import { expectComparable, textOfExpression, type Context } from './check.js';
import { compileExpression, type KaitaiExpression } from './expression.js';
import { integerIn } from './grammar.js';
import type { Kind } from './kinds.js';
import { areEqual, order, sortOf } from './operators.js';
import type { YamlNode } from './yaml-file.js';

export interface Validation {
  readonly rules: Rule[];
  /** All that the field may hold, if that is a list of constants. */
  readonly allowed?: readonly Value[];
}

const SHOWN_BYTES = 32;

export function byteIn(node: YamlNode): number {
  const value = node.integer;
  if (value < -128n || value > 255n) throw node.error(`${value} is not a byte`);
  return Number(value) & 0xff;
}

/** Text is UTF-8. In a list, what reads as a number is one byte. */
export function contentsOf(node: YamlNode): Buffer {
  if (!node.isList) return Buffer.from(node.text);
  return Buffer.concat(
    node.items.map((item) =>
      integerIn(item.text) === undefined ? Buffer.from(item.text) : Buffer.of(byteIn(item)),
    ),
  );
}

function shown(value: Value, kind: Kind): string {
  if (value instanceof ByteString)
    return formatBytes(value.head(SHOWN_BYTES)) + (value.length > SHOWN_BYTES ? ' ...' : '');
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'object') return value === null ? 'nothing' : `another ${sortOf(value)}`;
  const label = kind.is === 'integer' ? kind.table?.labels.get(String(value)) : undefined;
  return label === undefined ? String(value) : `${label} (${value})`;
}

const testOf = (test: (value: Value, scope: Scope) => boolean): Rule['test'] =>
  expressionOf((scope) => test(scope.self!.worth, scope));

function oneOf(
  choices: readonly Pick<KaitaiExpression, 'expression' | 'constant'>[],
  kind: Kind,
): Validation {
  const rule: Rule = {
    test: testOf((value, scope) =>
      choices.some(({ expression }) => areEqual(value, expression.evaluate(scope))),
    ),
    message: (scope) =>
      `it should be ${choices.map(({ expression }) => shown(expression.evaluate(scope), kind)).join(' or ')}`,
  };
  const constants = choices.map(({ constant }) => constant);
  return { rules: [rule], allowed: constants.includes(undefined) ? undefined : (constants as Value[]) };
}

export function compileValidation(node: YamlNode, context: Context, kind: Kind): Validation {
  const [contents, valid] = [node.get('contents'), node.get('valid')];
  if (contents && valid) throw valid.error('a field has "contents" or "valid", not both');
  if (contents) {
    const constant = ByteString.of(contentsOf(contents));
    return oneOf([{ expression: constantOf(constant), constant }], kind);
  }
  if (!valid) return { rules: [] };
  const within = { ...context, current: kind };
  const compared = (item: YamlNode): KaitaiExpression => {
    const compiled = compileExpression(item, within);
    item.within(() => expectComparable(kind, compiled.kind));
    return compiled;
  };
  if (!valid.isMap) return oneOf([compared(valid)], kind);
  valid.allowOnly(['eq', 'min', 'max', 'any-of', 'in-enum', 'expr']);
  const choices = valid.get('eq') ? [valid.need('eq')] : valid.get('any-of')?.items;
  const { rules, allowed }: Validation = choices ? oneOf(choices.map(compared), kind) : { rules: [] };
  for (const [key, sign, words] of [
    ['min', 1, 'at least'],
    ['max', -1, 'at most'],
  ] as const) {
    const { evaluate } = (valid.get(key) && compared(valid.need(key)))?.expression ?? {};
    if (!evaluate) continue;
    rules.push({
      test: testOf((value, scope) => order(value, evaluate(scope)) * sign >= 0),
      message: (scope) => `it should be ${words} ${shown(evaluate(scope), kind)}`,
    });
  }
  const [inEnum, expr] = [valid.get('in-enum'), valid.get('expr')];
  if (inEnum?.flag) {
    const table = kind.is === 'integer' ? kind.table : undefined;
    if (!table) throw inEnum.error('this key needs a field with an "enum"');
    rules.push({
      test: testOf((value) => typeof value === 'bigint' && table.labels.has(String(value))),
      message: `it should be a value of ${table.name}`,
    });
  }
  if (expr) {
    const message = `it is not valid: ${textOfExpression(expr).replace(/\s+/g, ' ').trim()} does not hold`;
    rules.push({ test: compileExpression(expr, within, 'boolean').expression, message });
  }
  return { rules, allowed };
}
