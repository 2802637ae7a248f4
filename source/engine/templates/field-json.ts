// The parts of one field's JSON, as text.
import { toJson } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import { describeField, typeNameOf, type Description } from './describe.js';
import { referent } from './fields/computed-field.js';
import type { Field } from './model/field.js';
import { pathOf } from './path-of.js';
import type { FieldTree } from './tree.js';

/** Of a field's plain bytes, only the first are given. */
export const JSON_OPTIONS = { limit: 64, isForPrograms: true };
/** A reference repeats the fields that it stands for, if they are no more than this. */
const MOST_REPEATED = 256;
const BARE_TEXT = /^[ !#-[\]-~]*$/;

/** The same as `toJson`, and much faster on what fields mostly hold. */
export function json(value: Description['value']): string {
  if (typeof value === 'string') return BARE_TEXT.test(value) ? `"${value}"` : toJson(value);
  if (typeof value === 'boolean') return String(value);
  const number = Number(value);
  return value !== null && Number.isSafeInteger(number) ? String(number) : toJson(value);
}

const refersTo = (field: Field): string =>
  referent(field) === field ? '' : `,"refers":${json(pathOf(referent(field)))}`;

export class FieldJson {
  /** What is added to an offset to give its address, if that is one small number throughout. */
  readonly shift: number | undefined;

  constructor(
    private readonly tree: FieldTree,
    private readonly addresses: AddressMap,
  ) {
    const last = BigInt(Math.max(0, tree.size - 1));
    const first = addresses.toAddress(tree.origin);
    const isEven = addresses.toAddress(tree.origin + last) === first + last;
    this.shift = isEven && Number.isSafeInteger(Number(first + last + 1n)) ? Number(first) : undefined;
  }

  /** Its name, type and place, after the opening brace. */
  heading(field: Field, size: number): string {
    const { place, offset } = field;
    const { decodedFrom } = place.stream;
    const start = `{"name":${json(field.name)},"type":${json(typeNameOf(field))},"offset":${decodedFrom ? offset : this.address(offset)},"size":${size}`;
    const within = decodedFrom ? `,"within":[${this.within(decodedFrom)}]` : '';
    return start + within + (place.offset === offset ? '' : `,"bit":${(place.offset - offset) * 8}`);
  }

  details({ value, truncated, meaning, checksum, problem, isWarning }: Description): string {
    let text = '';
    if (value !== undefined) text += `,"value":${json(value)}`;
    if (truncated) text += ',"truncated":true';
    if (meaning !== undefined) text += `,"meaning":${json(meaning)}`;
    if (checksum) text += `,"checksum":"${checksum}"`;
    if (problem) text += `,"${isWarning ? 'warning' : 'error'}":${json(problem)}`;
    return text;
  }

  /** For a reference: where it leads, and the fields there. References among those are not followed. */
  repeated(field: Field): string {
    const target = referent(field);
    if (target === field) return '';
    let left = MOST_REPEATED;
    const fieldsOf = (holder: Field): string => {
      const parts: string[] = [];
      for (let index = 0, child; left >= 0 && (child = holder.child(index)) && left-- > 0; index++) {
        const own = this.heading(child, child.size) + this.details(describeField(child, JSON_OPTIONS));
        parts.push(`${own}${refersTo(child)}${child.shape === 'leaf' ? '' : fieldsOf(child)}}`);
      }
      return `,"fields":[${parts.join()}]`;
    };
    const fields = fieldsOf(target);
    return refersTo(field) + (left >= 0 ? fields : ',"truncated":true');
  }

  private address(offset: number): string | number {
    const { shift, addresses, tree } = this;
    return shift === undefined ? json(addresses.toAddress(tree.origin + BigInt(offset))) : shift + offset;
  }

  /** The offsets of the encoded fields around a decoded one, outermost first. */
  private within({ stream, offset }: Field): string | number {
    return stream.decodedFrom ? `${this.within(stream.decodedFrom)},${offset}` : this.address(offset);
  }
}
