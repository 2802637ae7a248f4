import { HexinkError } from '../base/errors.js';
import type { Sink } from '../base/io/sink.js';
import { detectEncoding } from '../base/io/text-file.js';
import type { Job } from '../base/job.js';
import { counted } from '../base/text/format.js';
import type { Rope } from '../document/rope.js';
import type { RecordFormat } from './formats.js';
import { ImageBuilder } from './image-builder.js';
import type { Image } from './image.js';
import { IntelHexReader, writeIntelHex } from './intel-hex.js';
import { checkAddresses, COMMENT, FORMAT_NAMES, type RecordStyle } from './records.js';
import { SRecordReader, writeSRecords } from './s-records.js';
import { BadLine, type TextInput } from './text-input.js';

export const USUAL_RECORD_LENGTH = 16;
const COMMENT_LIMIT = 1000;
const SNIFFED_BYTES = 16_384n;

export interface RecordFile extends Image {
  readonly style: RecordStyle;
}

/** The format that the text begins like. Extensions are loosely used: `.hex` may be either, or neither. */
export async function sniffRecordFormat(text: Rope): Promise<RecordFormat | undefined> {
  const head = await text.bytes(0n, SNIFFED_BYTES);
  const lines = new TextDecoder(detectEncoding(head)).decode(head).split(/[\r\n]/);
  const first = lines.map((line) => line.trim()).find((line) => line && !COMMENT.test(line)) ?? '';
  return /^:[\da-f]{2}/i.test(first) ? 'ihex' : /^S\d[\da-f]{2}/i.test(first) ? 'srec' : undefined;
}

export async function readRecordFile(
  input: TextInput,
  format: RecordFormat,
  job: Job,
  warn?: (message: string) => void,
): Promise<RecordFile> {
  const builder = new ImageBuilder(input);
  const comments: string[] = [];
  const style: RecordStyle = { recordLength: USUAL_RECORD_LENGTH, comments };
  const reader = new (format === 'ihex' ? IntelHexReader : SRecordReader)(builder, style);
  const warnings = new Map<string, number>();
  let records = 0;
  let resumedAt: number | undefined;
  await input.readLines((line) => {
    if (COMMENT.test(line)) {
      if (comments.push(line) > COMMENT_LIMIT)
        throw new BadLine(`more than ${counted(COMMENT_LIMIT, 'comment')}`);
      return;
    }
    if (reader.ended) resumedAt ??= input.line;
    const warning = reader.read(line);
    if (warning && !warnings.has(warning)) warnings.set(warning, input.line);
    records++;
    if (style.lowerCase === undefined && /[a-f]/i.test(line)) style.lowerCase = !/[A-F]/.test(line);
  });
  if (records === 0) throw new HexinkError(`${input.name}: it holds no ${FORMAT_NAMES[format]} data`);
  const image = await builder.build(job);
  for (const [warning, line] of warnings) warn?.(`${input.name}:${line}: ${warning}`);
  if (resumedAt) warn?.(`${input.name}:${resumedAt}: records follow the end record; they were read too`);
  if (!reader.ended) warn?.(`${input.name}: there is no end record; the file may have been cut short`);
  const { runs } = builder;
  const recordLength = runs.reduce((longest, run) => Math.max(longest, run.lineLength), 0);
  // A file of one short record says nothing of how long its records are meant to be.
  if (image.content.size > recordLength) style.recordLength = recordLength;
  return { ...image, start: reader.start, style: { ...style, runs, lineEnd: input.lineEnd } };
}

export function writeRecordFile(file: RecordFile, format: RecordFormat, sink: Sink, job: Job): Promise<void> {
  checkAddresses(file, format);
  return (format === 'ihex' ? writeIntelHex : writeSRecords)(file, file.style, sink, job);
}
