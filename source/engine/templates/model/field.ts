import { DataMismatch } from '../interruptions.js';
import type { Scope } from '../language/scope.js';
import type { FieldSpec, Type } from '../language/spec.js';
import type { PlainValue, Value } from './values.js';
import type { FieldTree } from '../tree.js';
import type { Place } from './place.js';
import type { Stream } from './stream.js';

/**
 * One node of a `FieldTree`. Any call may throw `Suspended`, so make it inside `evaluate` or `attempt`.
 * Here and in the subclasses, properties are `declare`d and assigned, which makes a field much faster to create.
 */
export abstract class Field {
  declare readonly spec: FieldSpec;
  declare readonly place: Place;
  declare littleEndian: boolean;
  /** Why the field cannot be read in full. */
  declare readonly problem: string | undefined;

  abstract readonly shape: 'leaf' | 'struct' | 'array';
  /** Undefined for an array, whose elements may each choose their own. */
  abstract readonly type: Type | undefined;
  /** From its place to that of the next field, with a fraction for bits. */
  abstract readonly span: number;
  /** Undefined where only a walk of the children can tell. */
  abstract readonly knownSpan: number | undefined;
  /** True if it ended in a problem, so that nobody knows where the next field starts. */
  abstract readonly stops: boolean;
  /** Of its children. */
  abstract readonly count: number;

  constructor(spec: FieldSpec, place: Place, littleEndian: boolean, problem: string | undefined) {
    this.spec = spec;
    this.place = place;
    this.littleEndian = littleEndian;
    this.problem = problem;
  }

  abstract child(index: number): Field | undefined;

  /** Like `child`, but it leaves out the members that are read on demand. */
  childInTurn(index: number): Field | undefined {
    return this.child(index);
  }

  get tree(): FieldTree {
    return this.place.tree;
  }

  get stream(): Stream {
    return this.place.stream;
  }

  get parent(): Field | undefined {
    return this.place.parent;
  }

  /** Of the first byte that it has a bit in. */
  get offset(): number {
    return Math.floor(this.place.offset);
  }

  /** How many bytes it has a bit in. */
  get size(): number {
    return this.bytesUnder(this.span);
  }

  get knownSize(): number | undefined {
    const { knownSpan } = this;
    return knownSpan && this.bytesUnder(knownSpan);
  }

  get end(): number {
    return this.offset + this.size;
  }

  /** Where the field after it starts, to the bit. */
  get next(): number {
    return this.place.offset + this.span;
  }

  get isElement(): boolean {
    return this.place.parent?.shape === 'array';
  }

  /** True if it stands where `at` put it, apart from its neighbours. */
  get isPlaced(): boolean {
    return this.spec.isPlaced && !this.isElement;
  }

  get name(): string {
    return this.isElement
      ? `[${this.place.index + (this.spec.repetition?.firstIndex ?? 0)}]`
      : this.spec.name;
  }

  /** Itself if it lies in the document; else the field there whose bytes were decoded to give it. */
  get inDocument(): Field {
    return this.place.stream.decodedFrom?.inDocument ?? this;
  }

  /** True if a fault in it is only a warning. One that keeps the next field from being read is not. */
  get isAdvisory(): boolean {
    const { isAdvisory, isInTurn } = this.spec;
    return (isAdvisory && !(isInTurn && this.stops)) || (this.parent?.isAdvisory ?? false);
  }

  get value(): PlainValue {
    throw new DataMismatch(`${this.name} has fields, not a value`);
  }

  /** What it stands for in an expression that takes a leaf for its value. */
  get worth(): Value {
    return this;
  }

  /** The child of this name. */
  abstract member(name: string): Field | undefined;

  /** The element of this number. */
  element(number: number): Field | undefined {
    const index = number - (this.spec.repetition?.firstIndex ?? 0);
    return this.shape === 'array' && index >= 0 ? this.child(index) : undefined;
  }

  /** For expressions about the field as it has been read. */
  scope(seesAhead: boolean, given?: bigint): Scope {
    const { tree, stream, parent, index, offset, limit, depth, carry } = this.place;
    return { tree, stream, parent, index, offset, limit, depth, carry, self: this, seesAhead, given };
  }

  /** For the expressions of its type, whose offsets are those of the stream that its children lie in. */
  typeScope(): Scope {
    return this.scope(true);
  }

  private bytesUnder(span: number): number {
    const { offset } = this.place;
    return span && Math.ceil(offset + span) - Math.floor(offset);
  }
}
