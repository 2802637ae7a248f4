import { defineCommand, type Command } from '../command.js';
import { checkSyntax, parsePattern, type PatternOptions } from '../grammar/pattern.js';
import { required } from '../parameters.js';
import { PATTERN, PATTERN_FLAGS } from '../search/parameters.js';

function checkPattern(args: PatternOptions & { readonly pattern: string }): void {
  checkSyntax(args.pattern, (text) => parsePattern(text, args));
}

export const searchCommands: readonly Command[] = [
  defineCommand({
    name: 'expect',
    subject: 'Search',
    summary: 'Fail unless the bytes at the caret match',
    parameters: { pattern: required(PATTERN), ...PATTERN_FLAGS },
    check: checkPattern,
    run: async (context, args) =>
      (await import('../search/expect.js')).expectAtCaret(context, args.pattern, args),
  }),
];
