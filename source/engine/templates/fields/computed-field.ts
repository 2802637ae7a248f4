// The fields that show what an expression gives.
import { ABSENT, COMPUTED, REFERENCE } from '../language/leaf-types.js';
import type { FieldSpec } from '../language/spec.js';
import { isList, type PlainValue, type Value } from '../model/values.js';
import { Field } from '../model/field.js';
import { LeafField } from './leaf-field.js';
import { placeIn, type Place } from '../model/place.js';
import { Stream } from '../model/stream.js';

/** Stands for a structure, an array or a stream that lies elsewhere in the tree. */
export class ReferenceField extends LeafField {
  constructor(
    spec: FieldSpec,
    place: Place,
    readonly target: Field | Stream,
  ) {
    super(spec, place, true, undefined, REFERENCE, 0);
  }

  override get worth(): Value {
    return this.target;
  }
}

class ListField extends Field {
  readonly shape = 'array';
  readonly type = undefined;
  readonly span = 0;
  readonly knownSpan = 0;
  readonly stops = false;

  constructor(
    spec: FieldSpec,
    place: Place,
    private readonly items: readonly Value[],
  ) {
    super(spec, place, true, undefined);
  }

  get count(): number {
    return this.items.length;
  }

  override get worth(): Value {
    return this.items;
  }

  child(index: number): Field | undefined {
    const { stream, offset, limit } = this.place;
    if (index >= this.count) return undefined;
    return computedField(this.spec, placeIn(this, stream, index, offset, limit), this.items[index]!);
  }

  member(): undefined {
    return undefined;
  }
}

export function computedField(spec: FieldSpec, place: Place, value: Value): Field {
  const littleEndian = place.parent?.littleEndian ?? true;
  if (typeof value === 'object') {
    if (value === null) return new LeafField(spec, place, littleEndian, undefined, ABSENT, 0);
    if (isList(value)) return new ListField(spec, place, value);
    if (value instanceof Field || value instanceof Stream) return new ReferenceField(spec, place, value);
  }
  return new LeafField(spec, place, littleEndian, undefined, COMPUTED, 0, value satisfies PlainValue);
}

/** The field that a reference stands for; any other field itself. */
export function referent(field: Field): Field {
  return field instanceof ReferenceField && field.target instanceof Field ? field.target : field;
}
