import { repeated } from '../../commands/core/parameters.js';
import { pathKind } from '../../commands/core/value-kinds.js';
import { existsSync } from '../../engine/base/io/files.js';

/** Splits `NAME|FILE[@OFFSET]`. A file that exists keeps an `@` of its own. */
export function splitTemplateFlag(value: string): [name: string] | [name: string, offset: string] {
  const at = existsSync(value) ? -1 : value.lastIndexOf('@');
  return at > 0 ? [value.slice(0, at), value.slice(at + 1)] : [value];
}

export const IMPORT_PATH = repeated(pathKind('FOLDER'), 'Look there too for the files that templates import');
