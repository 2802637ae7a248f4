import { DataMismatch } from '../interruptions.js';
import type { PlainValue, Scope, Value } from '../language/scope.js';
import type { FieldSpec, Type } from '../language/spec.js';
import type { FieldTree } from '../tree.js';

/** Where a field stands. Offsets count from the start of the template. */
export interface Place {
  readonly tree: FieldTree;
  readonly parent: Field | undefined;
  /** Among the parent's children. */
  readonly index: number;
  readonly offset: number;
  /** The end of the data, or of the nearest container that has a size. */
  readonly limit: number;
  readonly depth: number;
  /** What the element before this one handed on. */
  readonly carry: bigint;
}

/** What every kind of field is made from. */
export interface FieldSetup {
  readonly spec: FieldSpec;
  readonly place: Place;
  readonly littleEndian: boolean;
  /** Why the field cannot be read in full. */
  readonly problem?: string;
}

/** One node of a `FieldTree`. Any call may throw `Suspended`, so make it inside `evaluate` or `attempt`. */
export abstract class Field {
  abstract readonly shape: 'leaf' | 'struct' | 'array';
  /** Undefined for an array, whose elements may each choose their own. */
  abstract readonly type: Type | undefined;
  /** Undefined where only a walk of the children can tell. */
  abstract readonly knownSize: number | undefined;
  abstract readonly size: number;
  /** True if it ended in a problem, so that nobody knows where the next field starts. */
  abstract readonly stops: boolean;
  /** Of its children. */
  abstract readonly count: number;

  constructor(protected readonly setup: FieldSetup) {}

  abstract child(index: number): Field | undefined;

  get spec(): FieldSpec {
    return this.setup.spec;
  }

  get place(): Place {
    return this.setup.place;
  }

  get littleEndian(): boolean {
    return this.setup.littleEndian;
  }

  get problem(): string | undefined {
    return this.setup.problem;
  }

  get tree(): FieldTree {
    return this.setup.place.tree;
  }

  get parent(): Field | undefined {
    return this.setup.place.parent;
  }

  get offset(): number {
    return this.setup.place.offset;
  }

  get end(): number {
    return this.offset + this.size;
  }

  get isElement(): boolean {
    return this.parent?.shape === 'array';
  }

  /** True if it stands where `at` put it, apart from its neighbours. */
  get isPlaced(): boolean {
    return this.spec.at !== undefined && !this.isElement;
  }

  get name(): string {
    return this.isElement ? `[${this.place.index + this.spec.repetition!.firstIndex}]` : this.spec.name;
  }

  get value(): PlainValue {
    throw new DataMismatch(`${this.name} has fields, not a value`);
  }

  /** The child of this name. */
  member(name: string): Field | undefined {
    if (this.shape === 'array') return undefined;
    for (let index = 0, child; (child = this.child(index)); index++) if (child.name === name) return child;
    return undefined;
  }

  /** The element of this number. */
  element(number: number): Field | undefined {
    const index = number - (this.spec.repetition?.firstIndex ?? 0);
    return this.shape === 'array' && index >= 0 ? this.child(index) : undefined;
  }

  /** The constant, or the last child before `index`, of this name. */
  abstract earlier(name: string, index: number): Value | undefined;

  /** For expressions about the field as it has been read. */
  scope(seesAhead: boolean, given?: bigint): Scope {
    const { tree, parent, index, offset, limit, depth, carry } = this.place;
    return { tree, parent, index, offset, limit, depth, carry, self: this, seesAhead, given };
  }

  protected childPlace(index: number, offset: number, limit: number, carry: bigint = 0n): Place {
    const { tree, depth } = this.place;
    return { tree, parent: this, index, offset, limit, depth: depth + 1, carry };
  }
}
