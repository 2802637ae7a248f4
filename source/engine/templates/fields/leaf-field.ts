import { PLAIN_STYLE, type Codec, type Reading, type ValueStyle } from '../../base/values/codec.js';
import { formatFloat } from '../../base/values/floats.js';
import { DataMismatch } from '../interruptions.js';
import { ABSENT, type LeafType } from '../language/leaf-types.js';
import { toInteger } from '../language/operators.js';
import type { FieldSpec } from '../language/spec.js';
import { ByteString, type PlainValue, type Value } from '../model/values.js';
import { readBits } from './bit-stream.js';
import { contentOf } from './content.js';
import { readDigits } from './digits.js';
import { Field } from '../model/field.js';
import { placeIn, type Place } from '../model/place.js';
import { decodeString, decodeWhole } from '../model/text-encoding.js';

/** How much of a string an expression sees, if the string ends at a zero. */
const STRING_LIMIT = 1024;

/** A field that holds one value. Its only children are its bit fields. */
export class LeafField extends Field {
  declare readonly type: LeafType;
  declare readonly span: number;
  declare private known: PlainValue | undefined;

  constructor(
    spec: FieldSpec,
    place: Place,
    littleEndian: boolean,
    problem: string | undefined,
    type: LeafType,
    span: number,
    known?: PlainValue,
  ) {
    super(spec, place, littleEndian, problem);
    this.type = type;
    this.span = span;
    this.known = known;
  }

  get shape(): 'leaf' {
    return 'leaf';
  }

  get knownSpan(): number {
    return this.span;
  }

  get stops(): boolean {
    return this.problem !== undefined;
  }

  get count(): number {
    return this.problem || this.type.kind === 'bits' ? 0 : (this.spec.bits?.length ?? 0);
  }

  override get value(): PlainValue {
    const { problem } = this;
    if (problem === undefined) return (this.known ??= this.read());
    throw new DataMismatch(
      this.spec.isOnDemand ? problem : `it depends on ${this.name}, which cannot be read`,
    );
  }

  override get worth(): Value {
    return this.type === ABSENT ? null : this.value;
  }

  child(index: number): Field | undefined {
    if (index >= this.count) return undefined;
    const spec = this.spec.bits![index]!;
    const place = placeIn(this, this.stream, index, this.offset, this.end);
    return new LeafField(spec, place, this.littleEndian, undefined, spec.type as LeafType, this.span);
  }

  member(name: string): Field | undefined {
    const index = this.spec.bits?.findIndex((bits) => bits.name === name) ?? -1;
    return index < 0 ? undefined : this.child(index);
  }

  /** As they are stored. */
  bytes(): Buffer {
    return this.stream.reader.bytes(this.offset, this.size);
  }

  /** What bytes or a string hold: less any terminator and padding, and decoded. */
  content(): ByteString {
    const { reader, start, size } = contentOf(this, this.span);
    return new ByteString(size, (from, length) => reader.bytes(start + from, length));
  }

  /** As the data inspector would read it. */
  decode(codec: Codec, style: ValueStyle = PLAIN_STYLE): Reading {
    return codec.decode(this.bytes(), { ...style, littleEndian: this.littleEndian })!;
  }

  private get unsigned(): bigint {
    const { stream, offset } = this.place;
    return stream.reader.unsigned(offset, this.span, this.littleEndian);
  }

  /** To an expression, a date is its stored bits. */
  private readDecoded(codec: Codec): PlainValue {
    if (codec.kind === 'date' || codec.kind === 'binary') return this.unsigned;
    if (codec.kind === 'float') {
      const exact = codec.format.fromBits(this.unsigned);
      return this.type.isExact || !Number.isFinite(exact) ? exact : Number(formatFloat(exact, codec.format));
    }
    const { value, text } = this.decode(codec);
    if (value === null) throw new DataMismatch(text);
    return codec.kind === 'leb128' ? value : String(value);
  }

  private read(): PlainValue {
    const { type, spec } = this;
    switch (type.kind) {
      case 'integer':
        return type.signed ? BigInt.asIntN(this.span * 8, this.unsigned) : this.unsigned;
      case 'bits':
        return BigInt.asUintN(type.width, toInteger(this.parent!) >> type.shift);
      case 'bitstream':
        return type.isFlag ? readBits(this) > 0n : readBits(this);
      case 'leb128':
      case 'decoded':
        return this.readDecoded(type.codec);
      case 'digits':
        return readDigits(this.bytes(), type.radix);
      case 'string':
        return type.isExact
          ? decodeWhole(this.content().whole(), spec.encoding)
          : decodeString(this.content().head(STRING_LIMIT), spec.encoding);
      case 'computed':
        throw new DataMismatch(`${this.name} has no value`);
      default:
        return this.content();
    }
  }
}
