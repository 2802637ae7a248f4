import { toggle } from '../../commands/core/parameters.js';
import { HexinkError } from '../../engine/base/errors.js';
import { useSudoForAll } from '../../engine/storage/stores/source-options.js';

/** A flag of the editor and of every subcommand. */
export const SUDO = toggle('Run the far side of ssh:// under sudo -n');

/** `mayComeLater`: a script or the user may yet name a URL. */
export function applySudo(argv: readonly string[], mayComeLater: boolean = false): void {
  if (!mayComeLater && !argv.some((word) => /ssh:\/\//i.test(word)))
    throw new HexinkError('--sudo is for ssh:// URLs; for a file on this machine, run sudo hexink');
  useSudoForAll();
}
