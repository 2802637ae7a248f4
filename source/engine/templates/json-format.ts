// Fields as JSON. Most are small numbers, and go out as bytes that were made once for their spec.
import { ByteBuffer } from '../base/io/byte-buffer.js';
import type { Sink } from '../base/io/sink.js';
import type { AddressMap } from '../document/byte-source.js';
import { describeField, typeNameOf } from './describe.js';
import { FieldJson, json, JSON_OPTIONS } from './field-json.js';
import type { FieldSpec, Type } from './language/spec.js';
import type { Field } from './model/field.js';
import type { Format } from './report.js';
import type { FieldTree } from './tree.js';

/** So much is held back for an array whose size is not known yet. A longer one is walked twice. */
const MOST_HELD = 16 * 1024 * 1024;
const [SIZE, VALUE, FIELDS, ELEMENT] = [',"size":', ',"value":', ',"fields":[', '{"name":"['].map((text) =>
  Buffer.from(text),
) as [Buffer, Buffer, Buffer, Buffer];
const [COMMA, CLOSE_LIST, CLOSE] = Buffer.from(',]}') as unknown as [number, number, number];

/** What is the same for all fields of one spec and type. */
interface Opening {
  readonly type: Type;
  /** Up to the offset. That of an element starts after its number. */
  readonly bytes: Buffer;
  /** `bare`: it is an unsigned number and no more. `small`: all that is said of it follows from its few bytes. */
  readonly sort: 'bare' | 'small' | 'other';
  /** Fields of one spec often hold the same as the last. */
  lastNumber: number;
  lastDetails: string;
  readonly other: Opening | undefined;
}

/** An array whose elements are being written before its own opening, which has its size. */
interface Held {
  readonly array: Field;
  readonly isFirst: boolean;
  readonly chunks: Buffer[];
  length: number;
}

function sortOf(spec: FieldSpec, type: Type): Opening['sort'] {
  const isSmall = (type.kind === 'integer' || type.kind === 'decoded') && (type.size ?? Infinity) <= 6;
  if (!isSmall || (spec.label ?? spec.equals ?? spec.checksum ?? spec.rules) !== undefined) return 'other';
  return type.kind === 'integer' && !type.signed && !spec.names && !spec.flags ? 'bare' : 'small';
}

export class JsonFormat implements Format {
  private readonly out = new ByteBuffer((chunk) => this.pass(chunk));
  private readonly openings = new Map<FieldSpec, Opening>();
  private readonly text: FieldJson;
  private isFirst = true;
  private held: Held | undefined;
  private depth = 0;

  constructor(
    tree: FieldTree,
    addresses: AddressMap,
    private readonly sink: Sink,
  ) {
    this.text = new FieldJson(tree, addresses);
  }

  open(field: Field, hasFields: boolean): string | undefined {
    const { held, out } = this;
    if (held && held.length > MOST_HELD) this.release(held, held.array.size);
    if (this.depth === 0 && field.shape === 'array' && field.knownSpan === undefined) return this.hold(field);
    const { place, type, size } = field;
    const { reader } = place.stream;
    const opening = type ? this.openingOf(field, type) : undefined;
    let number = -1;
    let details = '';
    let { problem } = field;
    if (opening && opening.sort !== 'other' && problem === undefined && reader.atHand(place.offset, size)) {
      number = reader.smallUnsigned(place.offset, size, field.littleEndian);
      if (opening.sort === 'small') details = this.detailsOfSmall(field, opening, number);
    } else {
      const description = describeField(field, JSON_OPTIONS);
      problem = description.problem;
      details = this.text.details(description) + (type?.kind === 'computed' ? this.text.repeated(field) : '');
    }
    if (!this.isFirst) out.byte(COMMA);
    this.writeHeading(field, opening, size);
    if (details) out.text(details);
    else if (number >= 0) out.all(VALUE).digits(number);
    if (hasFields) {
      out.all(FIELDS);
      this.depth++;
    } else out.byte(CLOSE);
    this.isFirst = hasFields;
    return problem;
  }

  close(): void {
    const { held, out } = this;
    // Only if a limit has cut the walk short is the size still unknown.
    if (--this.depth === 0 && held) this.release(held, held.array.knownSize ?? 0);
    out.byte(CLOSE_LIST);
    out.byte(CLOSE);
    this.isFirst = false;
  }

  flush(): void {
    this.out.flush();
  }

  private writeHeading(field: Field, opening: Opening | undefined, size: number): void {
    const { out } = this;
    const { stream, offset, index } = field.place;
    const { shift } = this.text;
    if (!opening || shift === undefined || stream.decodedFrom || !Number.isInteger(offset))
      return out.text(this.text.heading(field, size));
    const { repetition } = field.spec;
    if (repetition) out.all(ELEMENT).digits(index + repetition.firstIndex);
    out.all(opening.bytes).digits(shift + offset);
    out.all(SIZE).digits(size);
  }

  private detailsOfSmall(field: Field, opening: Opening, number: number): string {
    // A decoded value depends on the byte order too, and the sign tells which it was.
    const key = field.littleEndian ? number : -2 - number;
    if (opening.lastNumber !== key)
      opening.lastDetails = this.text.details(describeField(field, JSON_OPTIONS));
    opening.lastNumber = key;
    return opening.lastDetails;
  }

  /** Undefined for a broken field, whose type may be its own, and for an item of a computed list. */
  private openingOf(field: Field, type: Type): Opening | undefined {
    const { spec } = field;
    if (field.problem !== undefined || (spec.value && field.isElement)) return undefined;
    const first = this.openings.get(spec);
    for (let known = first; known; known = known.other) if (known.type === type) return known;
    const start = spec.repetition ? ']"' : `{"name":${json(spec.name)}`;
    const bytes = Buffer.from(`${start},"type":${json(typeNameOf(field))},"offset":`);
    const opening = { type, bytes, sort: sortOf(spec, type), lastNumber: -1, lastDetails: '', other: first };
    this.openings.set(spec, opening);
    return opening;
  }

  private pass(chunk: Uint8Array | string): void {
    const { held } = this;
    if (!held) return this.sink(chunk);
    held.chunks.push(Buffer.from(chunk));
    held.length += chunk.length;
  }

  private hold(array: Field): string | undefined {
    this.out.flush();
    this.held = { array, isFirst: this.isFirst, chunks: [], length: 0 };
    this.isFirst = true;
    this.depth++;
    return array.problem;
  }

  private release({ array, isFirst, chunks }: Held, size: number): void {
    this.held = undefined;
    this.sink(`${isFirst ? '' : ','}${this.text.heading(array, size)},"fields":[`);
    for (const chunk of chunks) this.sink(chunk);
  }
}
