import { option, rest, toggle, type Arguments, defaultIfBare } from '../../commands/core/parameters.js';
import { SETTINGS } from '../../commands/core/settings.js';
import { choiceKind, integerKind, pathKind, RANGE } from '../../commands/core/value-kinds.js';
import { PAPER_SIZE } from '../../commands/print/parameters.js';
import { MAX_WIDTH } from '../../engine/annotations/model.js';
import { ANNOTATION_SYNTAX } from '../../engine/annotations/syntax.js';
import { expandHome } from '../../engine/base/io/folders.js';
import { standardOutput } from '../../engine/storage/sink.js';
import { BASE } from '../core/base-flag.js';
import { COLOR, EDITOR_PARAMETERS } from '../core/editor-flags.js';
import { defineSubcommand } from '../core/subcommand.js';
import { IMPORT_PATH } from '../core/template-flag.js';
import { WRITABLE } from '../core/write-output.js';

const PARAMETERS = {
  files: rest(pathKind('FILE')),
  width: option(
    defaultIfBare(integerKind('N', 1, MAX_WIDTH)),
    `Bytes a row, 1 to ${MAX_WIDTH} (default 16; fewer for wide cells)`,
    'w',
  ),
  group: option(SETTINGS.group.kind, 'Bytes a group (default 1, and 2 for xxd)'),
  cells: EDITOR_PARAMETERS.cells,
  byteOrder: EDITOR_PARAMETERS.byteOrder,
  offsets: option(SETTINGS.offsets.kind, SETTINGS.offsets.summary),
  range: option(RANGE, 'Dump this part only'),
  base: BASE,
  codepage: option(SETTINGS.codepage.kind, 'Encoding of the text column'),
  annotations: option(
    { ...pathKind('FILE'), parse: expandHome, mayBeBare: true },
    'Lay the dump out by an annotation file; with no FILE, print their syntax',
    'a',
  ),
  template: option(pathKind('NAME|FILE[@OFFSET]'), "Annotate the dump with a template's fields", 't'),
  importPath: IMPORT_PATH,
  format: option(
    choiceKind(['hexink', 'xxd', 'hexdump', 'html', 'pdf'], 'FORMAT'),
    'hexink (default), xxd, hexdump (as hexdump -C), html or pdf; the last two also by the extension of OUT',
  ),
  allRows: toggle('Print repeated rows, not a * for them', 'v'),
  color: option(COLOR, "When to colour hexink's own format"),
  paper: option(PAPER_SIZE, 'Page size of a PDF (default a4)'),
  output: option(pathKind('OUT'), 'Write to this file', 'o'),
  writable: WRITABLE,
};

export type DumpArguments = Arguments<typeof PARAMETERS>;

export const dump = defineSubcommand({
  name: 'dump',
  summary: 'Print a hex dump, plain or annotated',
  usage: ['FILE... [options]', '-a'],
  parameters: PARAMETERS,
  async run(args, job) {
    if (args.annotations !== '') return (await import('./dump-run.js')).runDump(args, job);
    standardOutput(ANNOTATION_SYNTAX);
    return 0;
  },
});
