import { flagRows } from '../../source/cli/help.js';
import { COMMANDS } from '../../source/commands/all-commands.js';
import { usageOf } from '../../source/commands/core/parameters.js';
import { VERSION } from '../../source/engine/base/version.js';
import { EDITOR, SUBCOMMANDS, type Program } from './spelling.js';

type Row = readonly [term: string, meaning: string];

const roff = (text: string): string => `\\&${text.replaceAll('\\', '\\e').replaceAll('-', '\\-')}`;
const list = (rows: readonly Row[]): string[] =>
  rows.map(([term, meaning]) => `.TP\n\\fB${roff(term)}\\fR\n${roff(meaning)}`);
const synopsis = ({ usage }: Program): string => usage.map(roff).join('\n.br\n');

const ENVIRONMENT: readonly Row[] = [
  [
    'XDG_CONFIG_HOME',
    'Settings, keymaps, themes and templates are in its folder hexink (default ~/.config).',
  ],
  [
    'XDG_STATE_HOME',
    'Journals, unsaved edits, bookmarks, places and histories are in its folder hexink (default ~/.local/state).',
  ],
  [
    'XDG_CACHE_HOME',
    'Compiled code and the signatures of templates, which are safe to delete, are in its folder hexink (default ~/.cache).',
  ],
  ['HEXINK_SSH', 'The command to run in place of ssh.'],
  ['NO_COLOR', 'Turns colour off.'],
];

export function manPage(): string {
  const parts = [
    `.TH HEXINK 1 "" "hexink ${VERSION}"\n.nh\n.ad l`,
    `.SH NAME\nhexink \\- ${EDITOR.summary.toLowerCase()}`,
    `.SH SYNOPSIS\n${synopsis(EDITOR)}`,
    '.SH DESCRIPTION',
    roff('FILE is a path, - for standard input, or ssh://[user@]host[:port]/path.'),
    roff('In the editor, F1 or ? lists the keys, Ctrl+P finds a command, Ctrl+S saves and Ctrl+Q quits.'),
    '.SH OPTIONS',
    ...list(flagRows(EDITOR.parameters)),
    '.SH SUBCOMMANDS',
    ...SUBCOMMANDS.flatMap((program) => [
      `.SS ${program.name}\n${synopsis(program)}\n.PP\n${roff(program.summary)}.`,
      ...list(flagRows(program.parameters)),
    ]),
    `.SH COMMANDS\n${roff('For -e, --script, keymaps and the : line.')}`,
    ...list(COMMANDS.all.map(({ name, parameters = {}, summary }) => [usageOf(name, parameters), summary])),
    '.SH EXIT STATUS\n0 done; 1 a negative answer (not found, files differ, expect failed); 2 an error.',
    '.SH ENVIRONMENT',
    ...list(ENVIRONMENT),
  ];
  return `${parts.join('\n')}\n`;
}
