import { parseOffset, scopeOfSize } from '../../commands/core/grammar/offset.js';
import { option, required, toggle } from '../../commands/core/parameters.js';
import { pathKind, textKind } from '../../commands/core/value-kinds.js';
import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { TextBuffer } from '../../engine/base/io/text-buffer.js';
import type { Job } from '../../engine/base/job.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { openDecoded } from '../../engine/convert/open-decoded.js';
import { addressesFrom } from '../../engine/document/byte-source.js';
import { Rope } from '../../engine/document/rope.js';
import { standardOutput } from '../../engine/storage/sink.js';
import { TemplateLibrary } from '../../engine/templates/library.js';
import { findFieldInAny } from '../../engine/templates/path.js';
import { readField } from '../../engine/templates/read-field.js';
import { recognise, type Subject } from '../../engine/templates/recognise.js';
import { writeReport } from '../../engine/templates/report.js';
import { FieldTree } from '../../engine/templates/tree.js';
import { BASE } from '../core/base-flag.js';
import { printWarning } from '../core/exit-status.js';
import { defineSubcommand } from '../core/subcommand.js';
import { IMPORT_PATH, splitTemplateFlag } from '../core/template-flag.js';

interface TemplateFlags {
  readonly template?: string;
  readonly importPath: readonly string[];
}

/** Applies the template that `NAME|FILE[@OFFSET]` names, or else each that recognises the content, the best first. */
export async function openTemplates(
  { template: flag, importPath }: TemplateFlags,
  subject: Subject,
  job: Job,
  base?: bigint,
): Promise<[FieldTree, ...FieldTree[]]> {
  const { content } = subject;
  const library = new TemplateLibrary();
  for (const folder of importPath) library.addImportFolder(folder);
  if (flag === undefined) {
    const [best, ...others] = (await recognise(library, subject, job, printWarning)).map(
      ({ template }) => new FieldTree(template, content),
    );
    if (best) return [best, ...others];
    throw new NegativeAnswer('no template recognises this file; name one with -t');
  }
  const [name, offset] = splitTemplateFlag(flag);
  const { template } = library.get(name);
  const origin = offset === undefined ? 0n : parseOffset(offset)(scopeOfSize(content.size, base));
  return [new FieldTree(template, content, origin)];
}

export const parse = defineSubcommand({
  name: 'parse',
  summary: 'Print the fields of a file, as a template reads them',
  parameters: {
    file: required(pathKind('FILE')),
    template: option(pathKind('NAME|FILE[@OFFSET]'), 'The template (default: by signature)', 't'),
    importPath: IMPORT_PATH,
    get: option(textKind('PATH'), 'Print only this field, such as header.sections[2].size'),
    raw: toggle('With --get, print the number of an enum or of flags without the names'),
    base: BASE,
    json: toggle('Print JSON'),
  },
  async run({ file, template, importPath, get, raw, base, json }, job) {
    if (raw && get === undefined) throw new HexinkError('--raw needs --get');
    const store = await openDecoded(file, { readOnly: true, job, warn: printWarning });
    const out = new TextBuffer(standardOutput);
    try {
      const subject = { content: Rope.over(store.source), name: file };
      const trees = await openTemplates({ template, importPath }, subject, job, base);
      const field = await (get === undefined
        ? trees[0].evaluate(job, () => trees[0].root)
        : findFieldInAny(trees, get, job));
      const { tree } = field;
      const others = trees.slice(1).map((other) => other.template.name);
      if (get === undefined && !json && others.length > 0)
        printWarning(`${file} is also recognised as ${others.join(', ')}; choose with -t`);
      if (get !== undefined && !json) {
        const { text, value } = await tree.evaluate(job, () => readField(field, raw));
        if (value !== undefined) {
          out.write(`${escapeControls(text)}\n`);
          return 0;
        }
      }
      const addresses = base === undefined ? (store.addresses ?? addressesFrom(0n)) : addressesFrom(base);
      const problem = await writeReport(field, { json, addresses, others }, out, job);
      if (problem) throw new NegativeAnswer(`${file}: ${problem}`);
      return 0;
    } finally {
      await store.close?.();
      out.flush();
    }
  },
});
