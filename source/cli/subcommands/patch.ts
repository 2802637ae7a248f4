import { option, required, rest } from '../../commands/core/parameters.js';
import { choiceKind, pathKind } from '../../commands/core/value-kinds.js';
import { PATCH_FORMAT } from '../../commands/diff/commands.js';
import { withContents } from '../../commands/storage/with-content.js';
import { HexinkError } from '../../engine/base/errors.js';
import { filesRead } from '../../engine/base/io/files-read.js';
import { applyPatch, createPatch, patchFormatOf } from '../../engine/patch/patch.js';
import { displayName } from '../../engine/storage/stores/location.js';
import { printMessage } from '../core/exit-status.js';
import { defineSubcommand } from '../core/subcommand.js';
import { WRITABLE, writeOutput } from '../core/write-output.js';

const USAGE = { create: 'create OLD NEW PATCH', apply: 'apply FILE PATCH -o OUT' };

export const patch = defineSubcommand({
  name: 'patch',
  summary: 'Create or apply an IPS or BPS patch',
  usage: Object.values(USAGE),
  parameters: {
    action: required(choiceKind(['create', 'apply'])),
    files: rest(pathKind('FILE')),
    output: option(pathKind('OUT'), 'Where apply writes the result: a path, FILE itself, or -', 'o'),
    format: option(PATCH_FORMAT, 'What create writes (default: by the extension of PATCH)'),
    writable: WRITABLE,
  },
  async run({ action, files, output, format, writable }, job) {
    const misuse = (cause: string): HexinkError =>
      new HexinkError(`${cause}; usage: hexink patch ${USAGE[action]}`);
    const [first, second, target, surplus] = output === undefined ? files : [...files, output];
    if (action === 'apply' && output === undefined) throw misuse('no output is named');
    if (!first || !second || !target) throw misuse('a file is missing');
    if (surplus) throw misuse('too many files');
    await withContents([first, second], job, printMessage, async ([one, other]) => {
      if (action === 'apply') {
        const patched = await applyPatch(one, other, displayName(second), job);
        // FILE, which was read first, may be replaced by its patched version.
        const inputs = (): string[] => [second, ...[...filesRead].slice(1)];
        return writeOutput(target, patched, { writable, inputs }, job);
      }
      const chosen = format ?? patchFormatOf(target);
      return writeOutput(target, (sink) => createPatch(one, other, chosen, sink, job), { writable }, job);
    });
    return 0;
  },
});
