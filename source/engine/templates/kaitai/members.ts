// What a name means in a structure that is being read.
import type { Field } from '../model/field.js';
import type { StructField } from '../fields/struct-field.js';
import { DataMismatch, mismatch } from '../interruptions.js';
import { holderOf, isStruct, type Scope } from '../language/scope.js';
import type { StructType } from '../language/spec.js';
import type { Value } from '../model/values.js';

/** A field is given as it is, and not as what it is worth. */
export type MemberReader = (struct: StructField, scope: Scope) => Value;

/** The outermost structure of its file that holds it, with none of another file between. */
function rootOf(struct: StructField): Field | null {
  const { unit } = struct.type;
  let root: Field | undefined;
  for (let above: Field | undefined = struct; above; above = above.parent) {
    if (!isStruct(above)) continue;
    if (above.type.unit !== unit && root) break;
    if (above.type.unit === unit && above.type.isUnitRoot) root = above;
  }
  return root ?? null;
}

/** A type from another file has none. */
function parentOf({ givenParent, place, type }: StructField): Value {
  if (givenParent !== undefined) return givenParent;
  const holder = holderOf(place);
  return holder && isStruct(holder) && holder.type.unit === type.unit ? holder : null;
}

const SPECIAL = new Map<string, MemberReader>([
  ['_io', ({ inner }) => inner],
  ['_root', rootOf],
  ['_parent', parentOf],
  ['_is_le', ({ littleEndian }) => littleEndian],
  ['_sizeof', (struct) => BigInt(Math.ceil(struct.type.size ?? struct.size))],
]);

function readerIn({ parameters, slots, instances }: StructType, name: string): MemberReader {
  const parameter = parameters.indexOf(name);
  if (parameter >= 0)
    return (struct) =>
      (struct.arguments ?? mismatch(`nothing gives a value to the parameter ${name}`))[parameter]!;
  const instance = instances.findIndex((spec) => spec.name === name);
  if (instance >= 0) return (struct, scope) => struct.instances!.at(instance, scope);
  const slot = slots.get(name)?.fields[0];
  if (slot === undefined) return ({ type }) => mismatch(`${type.name} has no field "${name}"`);
  return (struct) => {
    const field = struct.memberAt(slot);
    if (field === undefined && struct.hasBrokenOff)
      throw new DataMismatch(`it depends on ${name}, which cannot be read`);
    return field ?? null;
  };
}

/** One expression nearly always meets one type, so what the name means in the last is kept. */
export function memberReader(name: string): MemberReader {
  let type: StructType | undefined;
  let read: MemberReader;
  return (
    SPECIAL.get(name) ??
    ((struct, scope) => {
      if (struct.type !== type) read = readerIn((type = struct.type), name);
      return read(struct, scope);
    })
  );
}
