import type { Field, Place } from '../fields/field.js';

/** What a field is worth in an expression. */
export type PlainValue = bigint | string;
export type Value = PlainValue | Field;

/** Where an expression is evaluated. */
export interface Scope extends Place {
  /** The field itself, once it has been read. */
  readonly self?: Field;
  /** Later fields can be named too. Only for what no field's place depends on, or there could be a circle. */
  readonly seesAhead?: boolean;
  /** `$sum` or `$length`, where there is one. */
  readonly given?: bigint;
}

/** The nearest field or constant of this name: inside the field itself, then outwards. */
export function lookUp(scope: Scope, name: string): Value | undefined {
  const own = scope.self?.member(name) ?? scope.self?.earlier(name, Infinity);
  if (own !== undefined) return own;
  for (let place: Place = scope; place.parent; place = place.parent.place) {
    const { parent, index } = place;
    let found = parent.earlier(name, index);
    // Looking for a later field evaluates the later constants too.
    if (scope.seesAhead) found ??= parent.member(name) ?? parent.earlier(name, index);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The place of the innermost array element that the scope lies in. */
export function elementPlace(scope: Scope): Place | undefined {
  let place: Place | undefined = scope;
  while (place && place.parent?.shape !== 'array') place = place.parent?.place;
  return place;
}

/** The offset of the structure that a place lies in. */
export function structureStart({ parent }: Place): number {
  return (parent?.shape === 'array' ? parent.parent : parent)?.offset ?? 0;
}
