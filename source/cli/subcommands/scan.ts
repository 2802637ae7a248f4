import { option, repeated, required, toggle } from '../../commands/core/parameters.js';
import { pathKind, RANGE } from '../../commands/core/value-kinds.js';
import { SCAN_FLAGS } from '../../commands/scan/commands.js';
import { filesRead } from '../../engine/base/io/files-read.js';
import { toJson } from '../../engine/base/text/format.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { openDecoded } from '../../engine/convert/open-decoded.js';
import { addressesFrom } from '../../engine/document/byte-source.js';
import { Rope } from '../../engine/document/rope.js';
import type { FindAnswer } from '../../engine/scan/describe-find.js';
import { canBeScannedFor } from '../../engine/scan/formats.js';
import { listFinds } from '../../engine/scan/list-finds.js';
import type { OutputFolder } from '../../engine/storage/output-folder.js';
import { ClosedPipe, standardOutput } from '../../engine/storage/sink.js';
import { TemplateLibrary } from '../../engine/templates/library.js';
import { BASE } from '../core/base-flag.js';
import { printWarning as warn } from '../core/exit-status.js';
import { defineSubcommand } from '../core/subcommand.js';
import { IMPORT_PATH } from '../core/template-flag.js';
import { WRITABLE } from '../core/write-output.js';

async function openFolder(path: string): Promise<OutputFolder> {
  const { OutputFolder } = await import('../../engine/storage/output-folder.js');
  return new OutputFolder(path, { writable: false, inputs: () => filesRead, skipSync: true, warn });
}

export const scan = defineSubcommand({
  name: 'scan',
  summary: 'List the files and compressed streams that lie within a file',
  parameters: {
    file: required(pathKind('FILE')),
    ...SCAN_FLAGS,
    range: option(RANGE, 'Scan this part only'),
    template: repeated(pathKind('FILE'), 'Look for the format of this template too', 't'),
    importPath: IMPORT_PATH,
    base: BASE,
    json: toggle('Print JSON, one object a line'),
    writable: { ...WRITABLE, summary: 'Accepted, though --extract writes only regular files' },
  },
  async run({ file, depth, extract, range, template, importPath, base, json }, job) {
    const library = new TemplateLibrary();
    for (const folder of importPath) library.addImportFolder(folder);
    for (const path of template) {
      if (!canBeScannedFor(library.get(path)))
        warn(`${path} has no signature with enough constant bytes to scan for`);
    }
    const answer = ({ text, data }: FindAnswer): void => {
      try {
        standardOutput(`${json ? toJson(data) : escapeControls(text)}\n`);
      } catch (error) {
        // The files are wanted even if the list is not.
        if (!(error instanceof ClosedPipe) || extract === undefined) throw error;
      }
    };
    const store = await openDecoded(file, { readOnly: true, job, warn });
    try {
      const content = Rope.over(store.source);
      const addresses = (base === undefined && store.addresses) || addressesFrom(base ?? 0n);
      const bounds = { start: 0n, end: content.size };
      const ranges = [range?.({ bounds, addresses, caret: 0n }) ?? bounds];
      const folder = extract === undefined ? undefined : await openFolder(extract);
      const count = await listFinds(
        { content, ranges, addresses, library, depth, folder, answer, warn },
        job,
      );
      return count > 0 ? 0 : 1;
    } finally {
      await store.close?.();
    }
  },
});
