import { reportFailure } from './cli/exit-status.js';
import { planRun } from './cli/plan-run.js';

async function main(): Promise<number> {
  const run = await planRun(process.argv.slice(2));
  if (typeof run === 'number') return run;
  const { runInTerminal } = await import('./ui/run-in-terminal.js');
  return runInTerminal(run);
}

// Exiting outright spares waiting for whatever is still open. All output has been written synchronously.
void main()
  .catch(reportFailure)
  .then((status) => process.exit(status));
