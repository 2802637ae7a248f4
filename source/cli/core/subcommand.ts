import type { Arguments, Parameters } from '../../commands/core/parameters.js';
import type { Job } from '../../engine/base/job.js';
import type { ExitStatus } from './exit-status.js';
import { SUDO } from './sudo-flag.js';

/** `hexink NAME ...`. Its parameters also make its --help, the man page and the shell completions. */
export interface Subcommand<P extends Parameters = Parameters> {
  readonly name: string;
  /** One short line, with no full stop. */
  readonly summary: string;
  /** The words after the name, a line for each form, where the parameters alone would mislead. */
  readonly usage?: readonly string[];
  readonly parameters: P;
  /** A throw is reported as one line. `job` shows progress on a terminal, and a signal cancels it. */
  run(args: Arguments<P>, job: Job): Promise<ExitStatus>;
}

export function defineSubcommand<P extends Parameters>(subcommand: Subcommand<P>): Subcommand {
  return { ...subcommand, parameters: { ...subcommand.parameters, sudo: SUDO } };
}
