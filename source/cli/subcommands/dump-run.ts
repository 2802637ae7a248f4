import { sortBlocks, type Block } from '../../engine/annotations/model.js';
import { parseAnnotations, readAnnotations } from '../../engine/annotations/parse.js';
import { PlacedAnnotations } from '../../engine/annotations/placed.js';
import { HexinkError } from '../../engine/base/errors.js';
import { filesRead } from '../../engine/base/io/files-read.js';
import { isTerminal } from '../../engine/base/io/files.js';
import type { Sink } from '../../engine/base/io/sink.js';
import type { Job } from '../../engine/base/job.js';
import { lengthOf } from '../../engine/base/range.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { counted } from '../../engine/base/text/format.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { writeAnnotatedDump } from '../../engine/dump/annotated.js';
import { writeClassicDump } from '../../engine/dump/classic.js';
import { defaultStyle, digitsFor, type Dialect, type RowStyle } from '../../engine/dump/layout.js';
import type { Paper } from '../../engine/dump/paper.js';
import { textPaper } from '../../engine/dump/text-paper.js';
import { htmlPaper } from '../../engine/print/html-paper.js';
import { formatOfPath, pagedPaper } from '../../engine/print/open-paper.js';
import { checkPdfPages } from '../../engine/print/pdf-limits.js';
import { isStandardOutput } from '../../engine/storage/output-target.js';
import { displayName } from '../../engine/storage/stores/location.js';
import { printWarning, type ExitStatus } from '../core/exit-status.js';
import { splitTemplateFlag } from '../core/template-flag.js';
import { writeOutput } from '../core/write-output.js';
import { dumpRows, type DumpRows } from './dump-rows.js';
import type { DumpArguments } from './dump.js';
import { FeedInputs, type FeedInput } from './feed-input.js';

type Format = NonNullable<DumpArguments['format']>;

const PDF_PAGE = { columns: 76, linesPerPage: 64 };
const PDF_NOTE_LENGTH = 84;

/** Thrown through `writeOutput`, so that it drops the file. The cause has been reported. */
class Abandoned extends HexinkError {}

async function isOutputTerminal(output: string): Promise<boolean> {
  return isStandardOutput(output) && (await isTerminal(1));
}

class DumpRun {
  private written = 0;

  constructor(
    private readonly args: DumpArguments,
    private readonly format: Format,
    private readonly rows: DumpRows,
    private readonly blocks: readonly Block[],
    private readonly inputs: FeedInputs,
    private readonly job: Job,
  ) {}

  async write(output: string, sink: Sink): Promise<void> {
    const { args, format, inputs } = this;
    const isClassic = format === 'xxd' || format === 'hexdump';
    let paper: Paper | undefined;
    await inputs.forEach({ ...args, needsContent: args.template !== undefined }, this.job, async (input) => {
      const annotations = await this.annotationsOf(input);
      paper ??= await this.openPaper(output, sink);
      if (inputs.locations.length > 1) {
        if (this.written > 0) paper.line([]);
        paper.line([{ text: `==> ${escapeControls(input.name)} <==`, tone: 'note' }]);
        paper.flush();
      }
      this.written++;
      await (isClassic ? this.writeClassic(input, format, sink) : this.writeOwn(input, annotations, paper));
    });
    if (inputs.status !== 0 && !isStandardOutput(output)) throw new Abandoned('an input could not be read');
    await paper?.finish();
  }

  private async openPaper(output: string, sink: Sink): Promise<Paper> {
    const { format, args, inputs } = this;
    const [first, ...others] = inputs.locations;
    const title = others.length === 0 ? displayName(first!) : counted(inputs.locations.length, 'file');
    if (format === 'html') return htmlPaper(sink, title);
    if (format === 'pdf')
      return pagedPaper(sink, { format, size: args.paper, warn: printWarning }, { ...PDF_PAGE, title });
    const { NO_COLOR, TERM } = process.env;
    const isWanted =
      (args.color ?? 'auto') === 'auto'
        ? !NO_COLOR && TERM !== 'dumb' && (await isOutputTerminal(output))
        : args.color === 'always';
    return textPaper(sink, isWanted && format === 'hexink');
  }

  private styleOf(dialect: Dialect): RowStyle {
    const [style, { offsets, codepage }] = [defaultStyle(dialect), this.args];
    return {
      ...style,
      group: this.rows.group,
      cells: this.rows.cells,
      decimalOffsets: offsets === 'dec',
      codePage: codepage ? codePage(codepage) : style.codePage,
    };
  }

  private async annotationsOf(input: FeedInput): Promise<PlacedAnnotations> {
    const { template, importPath } = this.args;
    const fields =
      template &&
      (await (await import('./dump-template.js')).templateBlocks(template, importPath, input, this.job));
    return new PlacedAnnotations(
      fields ? sortBlocks([...this.blocks, ...fields]) : this.blocks,
      input.addresses,
    );
  }

  private writeClassic(
    { feed, range, addresses }: FeedInput,
    dialect: 'xxd' | 'hexdump',
    sink: Sink,
  ): Promise<void> {
    const [{ width }, { allRows }] = [this.rows, this.args];
    const options = { range, addresses, width, style: this.styleOf(dialect), collapse: !allRows };
    return writeClassicDump(dialect, feed, sink, this.job, options);
  }

  private async writeOwn(input: FeedInput, annotations: PlacedAnnotations, paper: Paper): Promise<void> {
    const { feed, range, addresses, content } = input;
    const { width } = this.rows;
    const { offsets, allRows, annotations: path } = this.args;
    const isPdf = this.format === 'pdf';
    if (isPdf && allRows && content && annotations.blocks.length === 1)
      checkPdfPages(lengthOf(range) / BigInt(width * PDF_PAGE.linesPerPage));
    const style = {
      ...this.styleOf('hexink'),
      offsetDigits: digitsFor(addresses, content ? range.end : 0n, offsets === 'dec' ? 10 : 16),
    };
    const options = {
      range,
      style,
      width,
      collapse: !allRows,
      wrapAt: isPdf ? PDF_NOTE_LENGTH : undefined,
    };
    await writeAnnotatedDump(feed, annotations, paper, options, this.job);
    paper.flush();
    if (path) annotations.warnings(path, feed.size).forEach(printWarning);
  }
}

export async function runDump(args: DumpArguments, job: Job): Promise<ExitStatus> {
  const { output = '-', annotations, template } = args;
  const format = args.format ?? formatOfPath(output) ?? 'hexink';
  if ((format === 'xxd' || format === 'hexdump') && (annotations ?? template) !== undefined)
    throw new HexinkError(`the ${format} format has no place for annotations; use hexink, html or pdf`);
  if (format === 'pdf' && (await isOutputTerminal(output)))
    throw new HexinkError('a PDF is not for the terminal; add -o FILE.pdf');
  const rows = dumpRows(args, format);
  const blocks = annotations ? readAnnotations(annotations) : parseAnnotations('', '');
  const inputs = await FeedInputs.of(args.files);
  const named = [...inputs.locations, ...(template ? [splitTemplateFlag(template)[0]] : [])];
  const options = { writable: args.writable, inputs: () => [...named, ...filesRead] };
  try {
    await writeOutput(
      output,
      (sink) => new DumpRun(args, format, rows, blocks, inputs, job).write(output, sink),
      options,
      job,
    );
  } catch (error) {
    if (!(error instanceof Abandoned)) throw error;
  }
  return inputs.status;
}
