import type { TextBuffer } from '../base/io/text-buffer.js';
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
  /** There is nothing to say of it but its number. */
  readonly isPlainInteger: boolean;
}

export class JsonFormat implements Format {
  private separator = '';
  private readonly openings = new Map<FieldSpec, Opening>();
  /** What is added to an offset to give its address, if that is one small number throughout. */
  private readonly shift: number | undefined;

  constructor(
    private readonly tree: FieldTree,
    private readonly addresses: AddressMap,
    private readonly out: TextBuffer,
  ) {
    const last = BigInt(Math.max(0, tree.size - 1));
    const first = addresses.toAddress(tree.origin);
    const isEven = addresses.toAddress(tree.origin + last) === first + last;
    this.shift = isEven && Number.isSafeInteger(Number(first + last + 1n)) ? Number(first) : undefined;
  }

  open(field: Field, hasFields: boolean): string | undefined {
    const { spec, place, type, size } = field;
    const opening = this.openingOf(field);
    let text = this.separator + this.heading(field, opening, size);
    let problem: string | undefined;
    const number =
      opening.isPlainInteger && size <= 6 && field.problem === undefined
        ? this.numberIn(field, size)
        : undefined;
    if (number !== undefined) {
      const meaning = spec.names?.get(String(number));
      text += meaning === undefined ? `,"value":${number}` : `,"value":${number},"meaning":${json(meaning)}`;
    } else {
      const description = describeField(field, OPTIONS);
      problem = description.problem;
      text += this.details(field, description);
      if (type?.kind === 'computed' && place.parent) text += this.repeated(field);
    }
    this.separator = hasFields ? '' : ',';
    this.out.write(text + (hasFields ? ',"fields":[' : '}'));
    return problem;
  }

  close(): void {
    this.separator = ',';
    this.out.write(']}');
  }

  private numberIn({ place, littleEndian }: Field, size: number): number | undefined {
    return place.stream.reader.atHand(place.offset, size)
      ? place.stream.reader.smallUnsigned(place.offset, size, littleEndian)
      : undefined;
  }

  private openingOf(field: Field): Opening {
    const { spec, type } = field;
    const known = this.openings.get(spec);
    if (known && known.type === type && type) return known;
    const isUnsigned = type?.kind === 'integer' && !type.signed;
    const opening = {
      type,
      text: `${field.isElement ? '' : `{"name":${json(spec.name)}`},"type":${json(typeNameOf(field))},"offset":`,
      isPlainInteger:
        isUnsigned && (spec.flags ?? spec.label ?? spec.equals ?? spec.checksum ?? spec.rules) === undefined,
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
