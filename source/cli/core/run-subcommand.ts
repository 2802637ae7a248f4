import { Job } from '../../engine/base/job.js';
import type { ExitStatus } from './exit-status.js';
import { readArguments } from './read-arguments.js';
import { runWithoutScreen } from './run-without-screen.js';
import type { Subcommand } from './subcommand.js';
import { applySudo } from './sudo-flag.js';

export async function runSubcommand(subcommand: Subcommand, argv: readonly string[]): Promise<ExitStatus> {
  const args = readArguments(`hexink ${subcommand.name}`, subcommand.parameters, argv);
  if (args.sudo) applySudo(argv);
  const job = new Job(subcommand.name);
  return runWithoutScreen(
    () => new Set([job]),
    () => subcommand.run(args, job),
  );
}
