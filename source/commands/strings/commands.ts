import {
  DEFAULT_MIN_LENGTH,
  LARGEST_MIN_LENGTH,
  STRING_ENCODINGS,
  type StringEncoding,
} from '../../engine/strings/encodings.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import { option, type ValueKind } from '../core/parameters.js';
import { choiceKind, integerKind, textKind } from '../core/value-kinds.js';

const ENCODING = choiceKind(STRING_ENCODINGS, 'ENCODING');

export const MIN_LENGTH = integerKind('N', 1, LARGEST_MIN_LENGTH);

export const STRING_ENCODING: ValueKind<StringEncoding> = {
  ...ENCODING,
  parse: (text) => ENCODING.parse(text.replace(/[-_]/g, '').replace(/^utf16$/i, 'utf16le')),
};

export const stringsCommands: readonly Command[] = [
  dialogCommand('strings-dialog', 'Tools', 'Browse the text in the data'),
  defineCommand({
    name: 'strings',
    menu: 'Tools',
    summary: 'List the runs of text in the selection, or else in everything',
    parameters: {
      length: option(MIN_LENGTH, `The fewest characters in a run (default ${DEFAULT_MIN_LENGTH})`),
      encoding: option(STRING_ENCODING, 'ascii (default), utf8, utf16le or utf16be'),
      filter: option(textKind('TEXT'), 'Only runs that hold this, in any case'),
    },
    run: async (context, { length = DEFAULT_MIN_LENGTH, encoding = 'ascii', filter }) =>
      (await import('./strings.js')).answerStrings(context, { least: length, encoding, filter }),
  }),
];
