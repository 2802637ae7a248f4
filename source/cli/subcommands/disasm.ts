import { option, required, toggle } from '../../commands/core/parameters.js';
import { pathKind, RANGE } from '../../commands/core/value-kinds.js';
import { ByteBuffer } from '../../engine/base/io/byte-buffer.js';
import { intersect, type Range } from '../../engine/base/range.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { capstone } from '../../engine/code/capstone.js';
import { jsonWriter } from '../../engine/code/json-writer.js';
import { listInstructions } from '../../engine/code/listing.js';
import type { Program } from '../../engine/code/program.js';
import { readProgram } from '../../engine/code/read-program.js';
import { TextWriter } from '../../engine/code/text-writer.js';
import { openDecoded } from '../../engine/convert/open-decoded.js';
import { Document } from '../../engine/document/document.js';
import { standardOutput } from '../../engine/storage/sink.js';
import { TemplateLibrary } from '../../engine/templates/library.js';
import { ARCH } from '../core/arch-flag.js';
import { BASE } from '../core/base-flag.js';
import { printWarning } from '../core/exit-status.js';
import { defineSubcommand } from '../core/subcommand.js';

interface Part extends Range {
  readonly name?: string;
}

/** The code within the range. A range that has none is listed as it is. */
function partsToList({ code }: Program, range: Range | undefined): readonly Part[] {
  if (!range) return code;
  const parts = code.flatMap((mapping) => {
    const common = intersect(mapping, range);
    return common ? { ...common, name: mapping.name } : [];
  });
  return parts.length > 0 ? parts : [range];
}

export const disasm = defineSubcommand({
  name: 'disasm',
  summary: "List the instructions of an executable's code sections, or of a whole image",
  parameters: {
    file: required(pathKind('FILE')),
    arch: ARCH,
    range: option(RANGE, 'List this part only, decoding from its first byte'),
    base: BASE,
    json: toggle('Print JSON, one object a line'),
  },
  async run({ file, arch, range, base, json }, job) {
    // Where it cannot run, say so before any work.
    capstone();
    const document = new Document(await openDecoded(file, { readOnly: true, job, warn: printWarning }));
    const out = new ByteBuffer(standardOutput);
    try {
      document.setBase(base);
      const { content, bounds, addresses } = document;
      const wanted = range?.({ bounds, addresses, caret: 0n });
      const options = { processor: arch, base, addresses, warn: printWarning };
      const program = await readProgram(content, new TemplateLibrary(), options, job);
      const writer = json ? jsonWriter(program, out) : new TextWriter(program, out);
      for (const [index, part] of partsToList(program, wanted).entries()) {
        if (!json && index > 0) out.text('\n');
        if (!json && part.name) out.text(`; section ${escapeControls(part.name)}\n`);
        await listInstructions(program, content, part, writer, job);
      }
      return 0;
    } finally {
      await document.close();
      out.flush();
    }
  },
});
