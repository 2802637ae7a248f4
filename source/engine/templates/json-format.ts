import { TextBuffer } from '../base/io/text-buffer.js';
import { toJson } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import { describeField, typeNameOf, type Description } from './describe.js';
import { referent } from './fields/computed-field.js';
import type { Field } from './model/field.js';
import type { FieldSpec } from './language/spec.js';
import { pathOf } from './path-of.js';
import type { Format } from './report.js';
import type { FieldTree } from './tree.js';

/** Of a field's plain bytes, only the first are given. */
const OPTIONS = { limit: 64, isForPrograms: true };
/** A reference repeats the fields that it stands for, if they are no more than this. */
const MOST_REPEATED = 256;
/** So much is held back for an array whose size is not known yet. A longer one is walked twice. */
const MOST_HELD = 16 * 1024 * 1024;
const BARE_TEXT = /^[ !#-[\]-~]*$/;

/** The same as `toJson`, and much faster on what fields mostly hold. */
export function json(value: Description['value']): string {
  if (typeof value === 'string') return BARE_TEXT.test(value) ? `"${value}"` : toJson(value);
  const number = Number(value);
  return typeof value === 'bigint' && Number.isSafeInteger(number) ? String(number) : toJson(value);
}

/** What is the same for all fields of one spec and type. */
interface Opening {
  readonly type: Field['type'];
  readonly text: string;
  /** All that there is to say of it follows from its number, which is small. */
  readonly isPlainInteger: boolean;
  lastNumber: number;
  lastDetails: string;
}

/** An array whose elements are being written before its own opening, which has its size. */
interface Held {
  readonly array: Field;
  readonly separator: string;
  readonly chunks: Buffer[];
  length: number;
}

export class JsonFormat implements Format {
  private separator = '';
  private out: TextBuffer;
  private held: Held | undefined;
  private depth = 0;
  private readonly openings = new Map<FieldSpec, Opening>();
  /** What is added to an offset to give its address, if that is one small number throughout. */
  private readonly shift: number | undefined;

  constructor(
    private readonly tree: FieldTree,
    private readonly addresses: AddressMap,
    private readonly output: TextBuffer,
  ) {
    this.out = output;
    const last = BigInt(Math.max(0, tree.size - 1));
    const first = addresses.toAddress(tree.origin);
    const isEven = addresses.toAddress(tree.origin + last) === first + last;
    this.shift = isEven && Number.isSafeInteger(Number(first + last + 1n)) ? Number(first) : undefined;
  }

  open(field: Field, hasFields: boolean): string | undefined {
    if (this.held && this.held.length > MOST_HELD) this.release(this.held.array.size);
    if (hasFields && this.depth === 0 && field.shape === 'array' && field.knownSpan === undefined)
      return this.hold(field);
    const { spec, place, type, size } = field;
    const opening = this.openingOf(field);
    let text = this.separator + this.heading(field, opening, size);
    let problem = field.problem;
    const { reader } = place.stream;
    if (opening.isPlainInteger && problem === undefined && reader.atHand(place.offset, size)) {
      const number = reader.smallUnsigned(place.offset, size, field.littleEndian);
      text += spec.names || spec.flags ? this.namedNumber(field, opening, number) : `,"value":${number}`;
    } else {
      const description = describeField(field, OPTIONS);
      problem = description.problem;
      text += this.details(field, description);
      if (type?.kind === 'computed' && place.parent) text += this.repeated(field);
    }
    this.separator = hasFields ? '' : ',';
    if (hasFields) this.depth++;
    this.out.write(text + (hasFields ? ',"fields":[' : '}'));
    return problem;
  }

  close(): void {
    const array = --this.depth === 0 ? this.held?.array : undefined;
    // Only if a limit has cut the walk short is the size still unknown.
    if (array) this.release(array.knownSize ?? 0);
    this.separator = ',';
    this.out.write(']}');
  }

  private hold(array: Field): string | undefined {
    const held: Held = (this.held = { array, separator: this.separator, chunks: [], length: 0 });
    this.out = new TextBuffer((text) => {
      held.chunks.push(Buffer.from(text as string));
      held.length += text.length;
    });
    this.separator = '';
    this.depth++;
    return array.problem;
  }

  private release(size: number): void {
    const { array, separator, chunks } = this.held!;
    this.out.flush();
    [this.held, this.out] = [undefined, this.output];
    this.out.write(`${separator}${this.heading(array, this.openingOf(array), size)},"fields":[`);
    for (const chunk of chunks) this.out.writeThrough(chunk);
  }

  /** Fields of one spec mostly hold the same few values. */
  private namedNumber(field: Field, opening: Opening, number: number): string {
    if (opening.lastNumber !== number)
      opening.lastDetails = this.details(field, describeField(field, OPTIONS));
    opening.lastNumber = number;
    return opening.lastDetails;
  }

  private openingOf(field: Field): Opening {
    const { spec, type } = field;
    const known = this.openings.get(spec);
    if (known && known.type === type && type) return known;
    const isUnsigned = type?.kind === 'integer' && !type.signed && (type.size ?? Infinity) <= 6;
    const opening = {
      type,
      text: `${field.isElement ? '' : `{"name":${json(spec.name)}`},"type":${json(typeNameOf(field))},"offset":`,
      isPlainInteger: isUnsigned && (spec.label ?? spec.equals ?? spec.checksum ?? spec.rules) === undefined,
      lastNumber: -1,
      lastDetails: '',
    };
    if (type && field.isElement === (spec.repetition !== undefined) && !spec.value)
      this.openings.set(spec, opening);
    return opening;
  }

  private heading(field: Field, { text }: Opening, size: number): string {
    const { place, offset } = field;
    const start = text[0] === ',' ? `{"name":"${field.name}"${text}` : text;
    if (place.stream.decodedFrom)
      return `${start}${offset},"size":${size},"within":[${this.within(place.stream.decodedFrom)}]${bitOf(field)}`;
    return `${start}${this.address(offset)},"size":${size}${offset === place.offset ? '' : bitOf(field)}`;
  }

  private address(offset: number): string | number {
    const { shift, addresses, tree } = this;
    return shift === undefined ? json(addresses.toAddress(tree.origin + BigInt(offset))) : shift + offset;
  }

  /** The offsets of the encoded fields around a decoded one, outermost first. */
  private within({ stream, offset }: Field): string | number {
    return stream.decodedFrom ? `${this.within(stream.decodedFrom)},${offset}` : this.address(offset);
  }

  private details(field: Field, { value, truncated, meaning, checksum, problem }: Description): string {
    let text = '';
    if (value !== undefined) text += `,"value":${json(value)}`;
    if (truncated) text += ',"truncated":true';
    if (meaning !== undefined) text += `,"meaning":${json(meaning)}`;
    if (checksum) text += `,"checksum":"${checksum}"`;
    if (problem) text += `,"${field.isAdvisory ? 'warning' : 'error'}":${json(problem)}`;
    return text;
  }

  /** For a reference: where it leads, and the fields there. References among those are not followed. */
  private repeated(field: Field): string {
    const target = referent(field);
    if (target === field) return '';
    let left = MOST_REPEATED;
    const fieldsOf = (holder: Field): string => {
      const parts: string[] = [];
      for (let index = 0, child; left >= 0 && (child = holder.child(index)) && left-- > 0; index++) {
        const own =
          this.heading(child, this.openingOf(child), child.size) +
          this.details(child, describeField(child, OPTIONS));
        parts.push(`${own}${refersTo(child)}${child.shape === 'leaf' ? '' : fieldsOf(child)}}`);
      }
      return `,"fields":[${parts.join()}]`;
    };
    const fields = fieldsOf(target);
    return refersTo(field) + (left >= 0 ? fields : ',"truncated":true');
  }
}

const refersTo = (field: Field): string =>
  referent(field) === field ? '' : `,"refers":${json(pathOf(referent(field)))}`;

const bitOf = ({ place, offset }: Field): string =>
  place.offset === offset ? '' : `,"bit":${(place.offset - offset) * 8}`;
