import { exitWith } from './cli/core/exit-status.js';
import { planRun } from './cli/plan-run.js';
import { programArguments } from './engine/base/io/environment.js';

async function main(): Promise<number> {
  const run = await planRun(programArguments());
  if (typeof run === 'number') return run;
  const { runInTerminal } = await import('./ui/run-in-terminal.js');
  return runInTerminal(run);
}

exitWith(main());
