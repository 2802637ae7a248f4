// `hexink find` as a program of its own. Starting the whole would take a tenth of the time of searching a GiB.
import { exitWith } from './exit-status.js';
import { runSubcommand } from './run-subcommand.js';
import { find } from './subcommands/find.js';

exitWith(runSubcommand(find, process.argv.slice(3)));
