import { HexinkError } from '../../engine/base/errors.js';
import { defineCommand, dialogCommand, writable, type Command, type Context } from '../core/command.js';
import { required } from '../core/parameters.js';
import {
  PATTERN,
  PATTERN_FLAGS,
  REPLACE_PARAMETERS,
  SEARCH_PARAMETERS,
  type ReplaceArguments,
  type SearchArguments,
} from './parameters.js';
import { checkSyntax, parseMaskedData, parsePattern } from './pattern.js';

function checkSearch(args: SearchArguments): void {
  checkSyntax(args.pattern, (text) => parsePattern(text, args));
  if (args.selection && args.range) throw new HexinkError('--selection and --range exclude each other');
}

function checkReplace(args: ReplaceArguments): void {
  checkSearch(args);
  if (args.pad && args.overwrite) throw new HexinkError('--pad and --overwrite exclude each other');
  checkSyntax(args.data, (text) => {
    if (args.overwrite && parseMaskedData(text).value.length === 0)
      throw new HexinkError('the data is empty');
  });
}

function searchCommand(
  name: string,
  summary: string,
  load: () => Promise<(context: Context, args: SearchArguments) => Promise<void>>,
): Command {
  return defineCommand({
    name,
    menu: 'Search',
    summary,
    parameters: SEARCH_PARAMETERS,
    check: checkSearch,
    run: async (context, args) => (await load())(context, args),
  });
}

function findAgainCommand(name: string, summary: string, backward: boolean): Command {
  return defineCommand({
    name,
    menu: 'Search',
    summary,
    run: async (context) => (await import('./find.js')).findAgain(context, backward),
  });
}

function replaceCommand(name: string, summary: string, work: 'replaceOne' | 'replaceAll'): Command {
  return defineCommand({
    name,
    menu: 'Search',
    summary,
    parameters: REPLACE_PARAMETERS,
    requires: [writable],
    check: checkReplace,
    run: async (context, args) => (await import('./replace.js'))[work](context, args),
  });
}

export const searchCommands: readonly Command[] = [
  dialogCommand('search-dialog', 'Search', 'Search for bytes, text, numbers or a regex'),
  dialogCommand('replace-dialog', 'Search', 'Search and replace', [writable]),
  searchCommand(
    'find',
    'Select the first hit at or after the caret',
    async () => (await import('./find.js')).find,
  ),
  findAgainCommand('find-next', 'Select the next hit', false),
  findAgainCommand('find-previous', 'Select the previous hit', true),
  searchCommand('find-all', 'List every hit', async () => (await import('./find-all.js')).listHits),
  dialogCommand('search-hits', 'Search', 'Show the last list of hits again'),
  searchCommand(
    'bookmark-hits',
    'Add a bookmark on every hit',
    async () => (await import('./bookmark-hits.js')).bookmarkHits,
  ),
  replaceCommand('replace', 'Replace the first hit at or after the caret', 'replaceOne'),
  replaceCommand('replace-all', 'Replace every hit, as one undo step', 'replaceAll'),
  defineCommand({
    name: 'expect',
    menu: 'Search',
    summary: 'Fail unless the bytes at the caret match',
    parameters: { pattern: required(PATTERN), ...PATTERN_FLAGS },
    check: checkSearch,
    run: async (context, args) => (await import('./expect.js')).expectAtCaret(context, args),
  }),
];
