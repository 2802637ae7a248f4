// `hexink find` as a bundle of its own. Loading the whole program would add a tenth to the time of searching a GiB.
import { programArguments } from '../engine/base/io/environment.js';
import { exitWith } from './core/exit-status.js';
import { runSubcommand } from './core/run-subcommand.js';
import { find } from './subcommands/find.js';

const main = async (): Promise<number> => runSubcommand(find, programArguments().slice(1));

exitWith(main());
