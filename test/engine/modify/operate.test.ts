import fc from 'fast-check';
import { expect, test } from 'vitest';
import { numberType } from '../../../source/engine/base/values/number-types.js';
import { Repeat } from '../../../source/engine/document/pieces/repeat.js';
import { plainOperator, simdOperator } from '../../../source/engine/modify/operate.js';
import { OPERATION_NAMES, operationWithValue } from '../../../source/engine/modify/operation.js';
import { hex, seededBytes } from '../../support/scratch.js';
import { ALL_TYPES, naiveOperation, valueFor, worksOn } from './naive.js';

const EDGES = hex(`0000000000000000 ffffffffffffffff 8000000000000000 0000000000000080
  7fffffffffffffff ffffffffffffff7f 7f8000007ff00000 0000807f0000f07f`);

test.each(OPERATION_NAMES)('%s: the kernel, its twin and a naive version agree on every type', (name) => {
  const operators = [simdOperator()!, plainOperator()];
  for (const type of ALL_TYPES.filter((candidate) => worksOn(name, candidate))) {
    const property = fc.property(valueFor(name, type), fc.nat(), fc.nat(9), (value, seed, eights) => {
      const bytes = Buffer.concat([EDGES, seededBytes(8 * eights, seed)]);
      const data = bytes.subarray(0, bytes.length - (bytes.length % numberType(type)!.size));
      const expected = Buffer.from(data);
      naiveOperation(expected, name, type, value);
      const operation = operationWithValue(name, numberType(type)!, value);
      for (const operator of operators) {
        const block = Buffer.from(data);
        new Repeat(operation.operand).read(0n, operator.operands);
        operator.run(operation, block);
        expect(block.toString('hex'), type).toBe(expected.toString('hex'));
      }
    });
    fc.assert(property, { numRuns: 12 });
  }
});
