import { option, required, rest } from '../../commands/parameters.js';
import { PATCH_FORMAT } from '../../commands/table/compare.js';
import { choiceKind, pathKind } from '../../commands/value-kinds.js';
import { withContents } from '../../commands/with-content.js';
import { failure, HexinkError } from '../../engine/errors.js';
import { writeOutput, writeRope } from '../../engine/io/output.js';
import { checkNotInput } from '../../engine/io/same-file.js';
import type { Job } from '../../engine/job.js';
import { applyPatch, createPatch, patchFormatOf } from '../../engine/patch/patch.js';
import type { Rope } from '../../engine/rope/rope.js';
import { displayName, inheritedDescriptor, kindOf } from '../../engine/storage/stores/location.js';
import { openStore } from '../../engine/storage/stores/open-store.js';
import { warn } from '../exit-status.js';
import { defineSubcommand } from '../subcommand.js';

const USAGE = { create: 'create OLD NEW PATCH', apply: 'apply FILE PATCH -o OUT' };

/** A file is saved as the editor saves it, so that its links, owner and attributes stay. */
async function writePatched(path: string, content: Rope, job: Job): Promise<void> {
  const isSaved = inheritedDescriptor(path) === undefined && ['file', 'remote'].includes(kindOf(path));
  if (!isSaved || path === '/dev/stdout') return writeRope(isSaved ? '-' : path, content, job);
  const store = await openStore(path, { create: true, format: 'bin', warn, job });
  try {
    if (store.readOnlyReason) throw new HexinkError(store.readOnlyReason);
    await store.save!(content, { anew: true, volatile: true, warn }, job);
  } catch (error) {
    throw failure(`cannot write ${path}`, error);
  } finally {
    await store.close?.();
  }
}

export const patch = defineSubcommand({
  name: 'patch',
  summary: 'Create or apply an IPS or BPS patch',
  usage: Object.values(USAGE),
  parameters: {
    action: required(choiceKind(['create', 'apply'])),
    files: rest(pathKind('FILE')),
    output: option(pathKind('OUT'), 'Where apply writes the result: a path, FILE itself, or -', 'o'),
    format: option(PATCH_FORMAT, 'What create writes (default: by the extension of PATCH)'),
  },
  async run({ action, files, output, format }, job) {
    const misuse = (cause: string): HexinkError =>
      new HexinkError(`${cause}; usage: hexink patch ${USAGE[action]}`);
    const [first, second, target, surplus] = output === undefined ? files : [...files, output];
    if (action === 'apply' && output === undefined) throw misuse('no output is named');
    if (!first || !second || !target) throw misuse('a file is missing');
    if (surplus) throw misuse('too many files');
    if (kindOf(target) === 'block')
      throw new HexinkError(`${target} is a disk; open it with --writable and use patch-apply`);
    checkNotInput(target, action === 'create' ? [first, second] : [second]);
    await withContents([first, second], job, warn, async ([one, other]) => {
      if (action === 'apply')
        return writePatched(target, await applyPatch(one, other, displayName(second), job), job);
      const chosen = format ?? patchFormatOf(target);
      return writeOutput(target, (sink) => createPatch(one, other, chosen, sink, job));
    });
    return 0;
  },
});
