import type { Field } from '../model/field.js';
import type { Place } from '../model/place.js';
import type { StructField } from '../fields/struct-field.js';
import type { Value } from '../model/values.js';

/** Where an expression is evaluated. */
export interface Scope extends Place {
  /** The field itself, once it has been read. */
  readonly self?: Field;
  /** Later fields can be named too. Only for what no field's place depends on, or there could be a circle. */
  readonly seesAhead?: boolean;
  /** `$sum` or `$length`, where there is one. */
  readonly given?: bigint;
  /** For a member that is read on demand, and so has no position of its own. */
  readonly isOnDemand?: boolean;
  /** The expression that wants such a member, if any does. */
  readonly asker?: Scope;
  /** In a declaration: it answers for every name. */
  readonly local?: (name: string) => Value | undefined;
}

/** The field being read in turn that led to an evaluation, if any did. */
export function causeOf(scope: Scope | undefined): Scope | undefined {
  let cause = scope;
  while (cause?.isOnDemand) cause = cause.asker;
  return cause;
}

export const isStruct = (field: Field): field is StructField => field.shape === 'struct';

/** The nearest field or constant of this name: inside the field itself, then outwards to the template's root. */
export function lookUp(scope: Scope, name: string): Value | undefined {
  const { self, seesAhead = false, local } = scope;
  if (local) return local(name);
  if (self) {
    const own = self.member(name) ?? (isStruct(self) ? self.lookUp(name, Infinity, true) : undefined);
    if (own !== undefined) return own;
  }
  for (let place: Place = scope; place.parent; place = place.parent.place) {
    const { parent } = place;
    if (!isStruct(parent)) {
      const sibling = seesAhead ? parent.member(name) : undefined;
      if (sibling) return sibling;
      continue;
    }
    const found = parent.lookUp(name, place.index, seesAhead);
    if (found !== undefined || parent.type.isTemplate) return found;
  }
  return undefined;
}

/** The place of the innermost array element that the scope lies in. */
export function elementPlace(scope: Scope): Place | undefined {
  let place: Place | undefined = scope;
  while (place && place.parent?.shape !== 'array') place = place.parent?.place;
  return place;
}

/** The structure that a place lies in. */
export function holderOf({ parent }: Place): Field | undefined {
  return parent?.shape === 'array' ? parent.parent : parent;
}

/** Its offset, in the stream of the place. */
export function structureStart(place: Place): number {
  const holder = holderOf(place);
  return holder?.stream === place.stream ? holder.offset : place.stream.start;
}
