import { Job } from '../../engine/base/job.js';
import type { ExitStatus } from './exit-status.js';
import { readArguments } from './read-arguments.js';
import type { Subcommand } from './subcommand.js';
import { supervised } from './supervised.js';

export async function runSubcommand(subcommand: Subcommand, argv: readonly string[]): Promise<ExitStatus> {
  const args = readArguments(`hexink ${subcommand.name}`, subcommand.parameters, argv);
  const job = new Job(subcommand.name);
  return supervised(
    () => new Set([job]),
    () => subcommand.run(args, job),
  );
}
