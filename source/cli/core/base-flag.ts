import { option } from '../../commands/core/parameters.js';
import { bigintKind } from '../../commands/core/value-kinds.js';

/** `--base`, as the editor and every subcommand that prints offsets take it. */
export const BASE = option(bigintKind('ADDRESS'), 'Type and print offsets as addresses from this base');
