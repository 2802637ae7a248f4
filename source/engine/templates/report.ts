// A tree of fields as text or JSON, written while it is walked.
import { NegativeAnswer } from '../base/errors.js';
import type { TextBuffer } from '../base/io/text-buffer.js';
import type { Job } from '../base/job.js';
import { formatOffset } from '../base/text/format.js';
import { escapeControls } from '../base/text/terminal-text.js';
import type { AddressMap } from '../document/byte-source.js';
import { describeField, typeNameOf } from './describe.js';
import type { Field } from './model/field.js';
import { json } from './field-json.js';
import { JsonFormat } from './json-format.js';
import { faultAt } from './path-of.js';
import { walker } from './walk.js';

const NAME_WIDTH = 32;
const TYPE_WIDTH = 14;

export interface Format {
  /** Writes a field, and gives its problem. If it is suspended it has written nothing. */
  open(field: Field, hasFields: boolean): string | undefined;
  close(): void;
  /** Passes on what it has gathered. */
  flush?(): void;
}

function textFormat(top: Field, addresses: AddressMap, out: TextBuffer): Format {
  const topDepth = Math.max(top.place.depth, 1);
  return {
    open(field) {
      const { tree, offset, size, name, place } = field;
      const { text, problem, isWarning, checksum } = describeField(field);
      const address = place.stream.decodedFrom
        ? `+${formatOffset(BigInt(offset)).replace('0x0', '0x')}`
        : formatOffset(addresses.toAddress(tree.offsetOf(field)));
      const title = ('  '.repeat(place.depth - topDepth) + name).padEnd(NAME_WIDTH);
      const note = problem ? (isWarning ? `(${problem})` : `!! ${problem}`) : checksum ? '(checksum ok)' : '';
      const value = text && note ? `${text}  ${note}` : text || note;
      const line = `${address} ${String(size).padStart(8)}  ${title} ${typeNameOf(field).padEnd(TYPE_WIDTH)} ${value}`;
      out.write(`${escapeControls(line).trimEnd()}\n`);
      return problem;
    },
    close() {},
  };
}

/** Gives the first problem met. What it writes is well formed even if a limit cuts the walk short. */
async function writeFields(top: Field, format: Format, job: Job): Promise<string | undefined> {
  const { tree } = top;
  let firstProblem: string | undefined;
  let unclosed = 0;
  const enter = (field: Field): boolean => {
    const opens = field.shape !== 'leaf' || field.count > 0;
    const problem = format.open(field, opens);
    if (problem && !field.isAdvisory) firstProblem ??= faultAt(field, problem);
    if (opens && ++unclosed <= 2) job.progress = field.inDocument.offset / tree.size;
    return opens;
  };
  const leave = (): void => {
    format.close();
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
  format.flush?.();
  return firstProblem ?? top.problem;
}

interface ReportOptions {
  readonly json: boolean;
  readonly addresses: AddressMap;
  /** The other templates that recognise the data. */
  readonly others?: readonly string[];
}

/** Writes a field and all beneath it, or the whole template for its root. Gives the first problem met. */
export async function writeReport(
  top: Field,
  { json: asJson, addresses, others = [] }: ReportOptions,
  out: TextBuffer,
  job: Job,
): Promise<string | undefined> {
  const { tree } = top;
  const { name, description } = tree.template;
  const isRoot = !top.parent;
  if (isRoot && asJson)
    out.write(
      `{"template":${json(name)},${others.length > 0 ? `"also":[${others.map(json).join()}],` : ''}"fields":[`,
    );
  if (isRoot && !asJson) {
    out.write(`${escapeControls(description ? `${name}: ${description}` : name)}\n`);
    out.write(`Offset         Size  ${'Field'.padEnd(NAME_WIDTH)} ${'Type'.padEnd(TYPE_WIDTH)} Value\n`);
  }
  const problem = await writeFields(
    top,
    asJson
      ? new JsonFormat(tree, addresses, (chunk) => out.writeThrough(chunk))
      : textFormat(top, addresses, out),
    job,
  );
  if (asJson) out.write(isRoot ? `]${problem ? `,"error":${json(problem)}` : ''}}\n` : '\n');
  return problem;
}
