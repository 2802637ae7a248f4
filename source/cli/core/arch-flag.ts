import { option } from '../../commands/core/parameters.js';
import { choiceKind } from '../../commands/core/value-kinds.js';
import { PROCESSORS } from '../../engine/code/processors.js';

/** `--arch`, as the editor and `disasm` take it. */
export const ARCH = option(
  choiceKind(PROCESSORS, 'PROCESSOR'),
  `Read code as that of ${PROCESSORS.join(', ')} (default: as the file says)`,
);
