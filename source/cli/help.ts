import { flagsOf, usageOf, type Parameter, type Parameters } from '../commands/core/parameters.js';
import { SUBCOMMANDS } from './all-subcommands.js';
import { EDITOR_PARAMETERS, USAGE } from './core/editor-flags.js';
import type { Subcommand } from './core/subcommand.js';

type Row = readonly [term: string, meaning: string];

const TERM_WIDTH = 26;
const LINE_WIDTH = 79;

export function loadSubcommands(): Promise<Subcommand[]> {
  return Promise.all(Object.values(SUBCOMMANDS).map((load) => load()));
}

function flagSpelling(name: string, { short, kind }: Parameter<unknown>): string {
  return `${short ? `-${short}, ` : ''}--${name}${kind ? ` ${kind.label}` : ''}`;
}

export function flagRows(parameters: Parameters): Row[] {
  return [...flagsOf(parameters)].map(([name, flag]) => [flagSpelling(name, flag), flag.summary ?? '']);
}

export function usageLines({ name, usage, parameters }: Subcommand): string[] {
  const forms = usage?.map((form) => `${name} ${form}`) ?? [usageOf(name, parameters, false)];
  return forms.map((form) => `hexink ${form}${form.includes('[options]') ? '' : ' [options]'}`);
}

function formatRows(rows: readonly Row[]): string {
  const indent = `\n${' '.repeat(TERM_WIDTH + 2)}`;
  const wrap = new RegExp(`\\S.{0,${LINE_WIDTH - TERM_WIDTH - 3}}(?=\\s|$)|\\S+`, 'g');
  const format = ([term, meaning]: Row): string =>
    `  ${term.length < TERM_WIDTH - 1 ? term.padEnd(TERM_WIDTH) : term + indent}${meaning.match(wrap)?.join(indent) ?? ''}\n`;
  return rows.map(format).join('');
}

export function subcommandHelp(subcommand: Subcommand): string {
  const usage = usageLines(subcommand).join('\n  ');
  return `${subcommand.summary}.\n\nUsage\n  ${usage}\n\nOptions\n${formatRows(flagRows(subcommand.parameters))}`;
}

export async function mainHelp(): Promise<string> {
  const subcommands = (await loadSubcommands()).map(({ name, summary }): Row => [name, summary]);
  return `A hex editor for files of any size.

Usage
  ${USAGE.join('\n  ')}

FILE is a path, - for standard input, or ssh://[user@]host[:port]/path.

Options
${formatRows(flagRows(EDITOR_PARAMETERS))}
Subcommands (each has its own --help)
${formatRows(subcommands)}
Example
  hexink boot.img --batch -e 'goto 0x1fe' -e 'write 55aa' -e save

In the editor, F1 or ? lists the keys and Ctrl+P the commands.
Exit status: 0 done, 1 a negative answer, 2 an error.
`;
}
