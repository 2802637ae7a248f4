import { HexinkError } from '../../engine/base/errors.js';
import { MAX_SIZE } from '../../engine/base/range.js';
import { numberType } from '../../engine/base/values/number-types.js';
import {
  OPERATION_NAMES,
  operationWithKey,
  operationWithValue,
  type Operation,
} from '../../engine/modify/operation.js';
import type { Generator } from '../../engine/modify/random-bytes.js';
import { defineCommand, dialogCommand, selected, writable, type Command } from '../core/command.js';
import { parseNumberOfType, type Data } from '../core/grammar/data.js';
import { option, optional, required, toggle, type Arguments, type ValueKind } from '../core/parameters.js';
import { bigintKind, choiceKind, DATA, NUMBER_TYPE, dataTextKind } from '../core/value-kinds.js';

const GENERATORS: readonly Generator[] = ['random', 'random-fast'];

const FILLING: ValueKind<Data | Generator> = {
  label: 'DATA|random|random-fast',
  parse: (text) => GENERATORS.find((name) => name === text.toLowerCase()) ?? DATA.parse(text),
  complete: (prefix) => [...GENERATORS, ...DATA.complete!(prefix)],
};

const FILL_PARAMETERS = {
  data: required(FILLING),
  seed: option(bigintKind('N', 0n, MAX_SIZE - 1n), 'The same seed gives the same random bytes'),
  whole: toggle('Leave out a last repeat that would be cut short'),
};

const OPERATION_PARAMETERS = {
  name: required(choiceKind(OPERATION_NAMES, 'OPERATION')),
  value: optional(dataTextKind('VALUE')),
  type: option(NUMBER_TYPE, 'Type and byte order of the elements (default u8)'),
  key: option(DATA, 'Repeat these bytes in place of VALUE, for xor, or, and, add and sub'),
};

export type FillArguments = Arguments<typeof FILL_PARAMETERS>;
export type OperationArguments = Arguments<typeof OPERATION_PARAMETERS>;

export function operationOf({ name, value, type = numberType('u8')!, key }: OperationArguments): Operation {
  if (!key)
    return operationWithValue(name, type, value === undefined ? value : parseNumberOfType(type, value));
  if (value !== undefined) throw new HexinkError('give a value or a key, not both');
  return operationWithKey(name, type, key.bytes());
}

export const modifyCommands: readonly Command[] = [
  dialogCommand('modify-dialog', 'Edit', 'Choose an operation, with a preview', [writable]),
  defineCommand({
    name: 'op',
    menu: 'Edit',
    summary: 'Do arithmetic or a bit operation on each element of the selection',
    parameters: OPERATION_PARAMETERS,
    requires: [writable, selected],
    // A key may be a file that an earlier command has yet to write.
    check: (args) => void operationOf({ ...args, key: args.key && DATA.parse('00') }),
    run: async (context, args) => (await import('./modifying.js')).operate(context, args),
  }),
  dialogCommand('fill-dialog', 'Edit', 'Choose a fill, with a preview', [writable]),
  defineCommand({
    name: 'fill',
    menu: 'Edit',
    summary: 'Fill the selection with a pattern or with random bytes',
    parameters: FILL_PARAMETERS,
    requires: [writable, selected],
    check({ data, seed }) {
      if (seed !== undefined && typeof data !== 'string') {
        throw new HexinkError('--seed goes with random or random-fast');
      }
    },
    run: async (context, args) => (await import('./modifying.js')).fill(context, args),
  }),
];
