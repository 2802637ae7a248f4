import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExpression as parseOffset } from '../../../../source/commands/core/grammar/expression.js';
import { BINARY_LEVELS, UNARY_OPERATORS } from '../../../../source/engine/base/expression/operators.js';
import { parseExpression as parseTemplate } from '../../../../source/engine/templates/language/expression.js';

const outcome = (work) => {
  try {
    return work();
  } catch (error) {
    return error.message;
  }
};

const inBothDialects = (text: string) => [
  outcome(() => parseOffset(text)({ end: 0n, caret: 0n })),
  outcome(() => parseTemplate(text).evaluate({})),
];

test.each(
  Object.entries({
    '1 + 2 * 3': 7n,
    '10 - 3 - 2': 5n,
    '-7 / 2': -3n,
    '-7 % 2': -1n,
    '1 << 2 + 1': 8n,
    '1 | 6 ^ 3 & 2': 5n,
    '3 & 1 == 1': 1n,
    '1 || 0 && 0': 1n,
    '0 ? 1 : 0 ? 2 : 3': 3n,
    '1 ? 2 : 1 / 0': 2n,
    '1 << 127': 'a result passes the limit of 128 bits',
    '1 >> -1': 'cannot shift by -1 bits',
    '(1 + 2': 'a ")" is missing in "(1 + 2"',
  }),
)('%s gives %s', (text, result) => expect(inBothDialects(text)).toEqual([result, result]));

test('every operator means the same in an offset and in a template', () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.nat(40).map(String),
      fc.tuple(fc.constantFrom(...UNARY_OPERATORS), tie('expression')).map((parts) => parts.join(' ')),
      fc
        .tuple(tie('expression'), fc.constantFrom(...BINARY_LEVELS.flat()), tie('expression'))
        .map((parts) => parts.join(' ')),
      fc
        .tuple(tie('expression'), tie('expression'), tie('expression'))
        .map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    ),
  }));
  fc.assert(
    fc.property(expression, (text) => {
      const [offset, template] = inBothDialects(text);
      expect(String(offset)).toMatch(/^(-?\d+$|division by zero|cannot shift|a result passes)/);
      expect(template).toBe(offset);
    }),
    { numRuns: 500 },
  );
});
