import { expect, test } from 'vitest';
import { readArguments } from '../../../source/cli/core/read-arguments.js';
import { option, rest, toggle } from '../../../source/commands/core/parameters.js';
import { textKind } from '../../../source/commands/core/value-kinds.js';

const PARAMETERS = {
  words: rest(textKind('WORD')),
  journal: toggle(''),
  noJournal: toggle(''),
  pageSize: option(textKind('N'), '', 'p'),
};

test.each([
  [['--no-journal'], { noJournal: true, journal: false }],
  [['--journal', 'true'], { noJournal: false, journal: true, words: ['true'] }],
  [['--page-size', '-7', '0x10'], { pageSize: '-7', words: ['0x10'] }],
  [['-p010', '--', '--journal'], { pageSize: '010', journal: false, words: ['--journal'] }],
])('%j reads as %j', (argv, expected) => {
  expect(readArguments('test', PARAMETERS, argv)).toMatchObject(expected);
});
