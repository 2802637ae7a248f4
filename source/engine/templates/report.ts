// A tree of fields as text or JSON, written while it is walked.
import { NegativeAnswer } from '../base/errors.js';
import type { TextBuffer } from '../base/io/text-buffer.js';
import type { Job } from '../base/job.js';
import { formatOffset, toJson } from '../base/text/format.js';
import { escapeControls } from '../base/text/terminal-text.js';
import type { AddressMap } from '../document/byte-source.js';
import { describeField, typeNameOf, type Description } from './describe.js';
import type { Field } from './fields/field.js';
import { faultAt } from './path.js';
import { walker } from './walk.js';

/** How many of a field's plain bytes the JSON gives. */
const JSON_BYTES = 64;
const NAME_WIDTH = 32;
const TYPE_WIDTH = 14;

/** Every part gives the text to write. */
interface Format {
  readonly limit?: number;
  open(field: Field, description: Description, hasFields: boolean): string;
  close(): string;
}

const hasFields = (field: Field): boolean => field.shape !== 'leaf' || field.count > 0;

function textFormat(top: Field, addresses: AddressMap): Format {
  const topDepth = Math.max(top.place.depth, 1);
  return {
    open(field, { text, problem, checksum }) {
      const { tree, offset, size, name, place } = field;
      const address = formatOffset(addresses.toAddress(tree.origin + BigInt(offset)));
      const title = ('  '.repeat(place.depth - topDepth) + name).padEnd(NAME_WIDTH);
      const note = problem ? `!! ${problem}` : checksum ? '(checksum ok)' : '';
      const value = text && note ? `${text}  ${note}` : text || note;
      const line = `${address} ${String(size).padStart(8)}  ${title} ${typeNameOf(field).padEnd(TYPE_WIDTH)} ${value}`;
      return `${escapeControls(line).trimEnd()}\n`;
    },
    close: () => '',
  };
}

const BARE_TEXT = /^[ !#-[\]-~]*$/;

/** The same as `toJson`, and much faster on what fields mostly hold. */
function json(value: Description['value']): string {
  if (typeof value === 'string') return BARE_TEXT.test(value) ? `"${value}"` : toJson(value);
  const number = Number(value);
  return value !== null && Number.isSafeInteger(number) ? String(number) : toJson(value);
}

function jsonFormat(addresses: AddressMap): Format {
  let separator = '';
  return {
    limit: JSON_BYTES,
    open(field, { value, meaning, truncated, checksum, problem }, opensList) {
      const { tree, offset, size, name } = field;
      const address = json(addresses.toAddress(tree.origin + BigInt(offset)));
      let text = `${separator}{"name":${json(name)},"type":${json(typeNameOf(field))},"offset":${address},"size":${size}`;
      if (value !== undefined) text += `,"value":${json(value)}`;
      if (truncated) text += ',"truncated":true';
      if (meaning !== undefined) text += `,"meaning":${json(meaning)}`;
      if (checksum) text += `,"checksum":"${checksum}"`;
      if (problem) text += `,"error":${json(problem)}`;
      separator = opensList ? '' : ',';
      return text + (opensList ? ',"fields":[' : '}');
    },
    close() {
      separator = ',';
      return ']}';
    },
  };
}

/** Gives the first problem met. What it writes is well formed even if a limit cuts the walk short. */
async function writeFields(
  top: Field,
  format: Format,
  out: TextBuffer,
  job: Job,
): Promise<string | undefined> {
  const { tree } = top;
  const options = { limit: format.limit };
  let firstProblem: string | undefined;
  let unclosed = 0;
  const enter = (field: Field): boolean => {
    void field.size;
    const description = describeField(field, options);
    const opens = hasFields(field);
    out.write(format.open(field, description, opens));
    if (description.problem) firstProblem ??= faultAt(field, description.problem);
    if (opens) {
      unclosed++;
      job.progress = field.offset / tree.size;
    }
    return opens;
  };
  const leave = (): void => {
    out.write(format.close());
    unclosed--;
  };
  try {
    if (top.parent) await tree.evaluate(job, () => enter(top));
    await tree.evaluate(job, walker(top, { enter, leave }));
  } catch (error) {
    if (!(error instanceof NegativeAnswer)) throw error;
    firstProblem = error.message;
  }
  while (unclosed > 0) leave();
  return firstProblem ?? top.problem;
}

interface ReportOptions {
  readonly json: boolean;
  readonly addresses: AddressMap;
}

/** Writes a field and all beneath it, or the whole template for its root. Gives the first problem met. */
export async function writeReport(
  top: Field,
  { json: asJson, addresses }: ReportOptions,
  out: TextBuffer,
  job: Job,
): Promise<string | undefined> {
  const { name, description } = top.tree.template;
  const isRoot = !top.parent;
  if (isRoot && asJson) out.write(`{"template":${json(name)},"fields":[`);
  if (isRoot && !asJson) {
    out.write(`${escapeControls(description ? `${name}: ${description}` : name)}\n`);
    out.write(`Offset         Size  ${'Field'.padEnd(NAME_WIDTH)} ${'Type'.padEnd(TYPE_WIDTH)} Value\n`);
  }
  const problem = await writeFields(
    top,
    asJson ? jsonFormat(addresses) : textFormat(top, addresses),
    out,
    job,
  );
  if (asJson) out.write(isRoot ? `]${problem ? `,"error":${json(problem)}` : ''}}\n` : '\n');
  return problem;
}
