import { quoted } from '../../base/text/format.js';
import { PLAIN_STYLE, type Codec, type Reading, type ValueStyle } from '../../base/values/codec.js';
import { DataMismatch } from '../interruptions.js';
import type { LeafType } from '../language/leaf-types.js';
import { toInteger } from '../language/operators.js';
import type { PlainValue } from '../language/scope.js';
import { Field, type FieldSetup } from './field.js';
import { decodeString } from './text-encoding.js';

/** How much of a string, or of some bytes, an expression sees. */
const VALUE_LIMIT = 1024;

/** A field that holds one value. Its only children are its bit fields. */
export class LeafField extends Field {
  constructor(
    setup: FieldSetup,
    readonly type: LeafType,
    readonly size: number,
    private known?: PlainValue,
  ) {
    super(setup);
  }

  get shape(): 'leaf' {
    return 'leaf';
  }

  get knownSize(): number {
    return this.size;
  }

  get stops(): boolean {
    return this.problem !== undefined;
  }

  get count(): number {
    return this.problem ? 0 : (this.spec.bits?.length ?? 0);
  }

  override get value(): PlainValue {
    if (this.problem) throw new DataMismatch(`it depends on ${this.name}, which cannot be read`);
    return (this.known ??= this.read());
  }

  child(index: number): Field | undefined {
    if (index >= this.count) return undefined;
    const spec = this.spec.bits![index]!;
    const place = this.childPlace(index, this.offset, this.end);
    const setup = { spec, place, littleEndian: this.littleEndian, problem: undefined };
    return new LeafField(setup, spec.type as LeafType, this.size);
  }

  earlier(): undefined {
    return undefined;
  }

  /** Its first bytes, up to `limit`. */
  bytes(limit: number = this.size): Buffer {
    return this.tree.reader.bytes(this.offset, Math.min(this.size, limit));
  }

  /** As the data inspector would read it. */
  decode(codec: Codec, style: ValueStyle = PLAIN_STYLE): Reading {
    return codec.decode(this.bytes(), { ...style, littleEndian: this.littleEndian })!;
  }

  /** Expressions know only integers and text: a float loses its fraction, and a date is its stored bits. */
  private readDecoded(codec: Codec): PlainValue {
    if (codec.kind === 'date' || codec.kind === 'binary')
      return this.tree.reader.unsigned(this.offset, this.size, this.littleEndian);
    const { value, text } = this.decode(codec);
    if (value === null) throw new DataMismatch(text);
    return codec.kind === 'float' ? BigInt(Math.trunc(Number(value)) || 0) : String(value);
  }

  private read(): PlainValue {
    const { type, size } = this;
    switch (type.kind) {
      case 'integer': {
        const value = this.tree.reader.unsigned(this.offset, size, this.littleEndian);
        return type.signed ? BigInt.asIntN(size * 8, value) : value;
      }
      case 'bits':
        return BigInt.asUintN(type.width, toInteger(this.parent!) >> type.shift);
      case 'leb128': {
        const { value, text } = this.decode(type.codec);
        if (value === null) throw new DataMismatch(text);
        return value as bigint;
      }
      case 'decoded':
        return this.readDecoded(type.codec);
      case 'octal': {
        const digits = this.bytes().toString('latin1').split('\0', 1)[0]!.trim();
        if (/^[0-7]*$/.test(digits)) return BigInt(`0o0${digits}`);
        throw new DataMismatch(`${quoted(digits)} is not an octal number`);
      }
      case 'string':
        return decodeString(this.bytes(VALUE_LIMIT), this.spec.encoding);
      default:
        return this.bytes(VALUE_LIMIT).toString('hex');
    }
  }
}
