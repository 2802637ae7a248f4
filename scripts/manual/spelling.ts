import { EDITOR_PARAMETERS, USAGE } from '../../source/cli/core/editor-flags.js';
import { loadSubcommands, usageLines } from '../../source/cli/help.js';
import type { Parameters } from '../../source/commands/core/parameters.js';

/** The editor, whose name is empty, or a subcommand. */
export interface Program {
  readonly name: string;
  readonly summary: string;
  readonly usage: readonly string[];
  readonly parameters: Parameters;
}

export const EDITOR: Program = {
  name: '',
  summary: 'A hex editor for files of any size',
  usage: USAGE,
  parameters: EDITOR_PARAMETERS,
};

export const SUBCOMMANDS: readonly Program[] = (await loadSubcommands()).map((subcommand) => ({
  ...subcommand,
  usage: usageLines(subcommand),
}));
