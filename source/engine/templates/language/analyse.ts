// What can be known of a template's types before any data is seen.
import { DEPTH_LIMIT } from '../limits.js';
import { interned, typesOf, type FieldSpec, type StructType, type Type } from './spec.js';

/** Sets `size` where no data can change it, for a structure that starts on a byte. One that holds itself has none. */
function measure(type: StructType, seen: Set<StructType>, depth: number): number | undefined {
  if (seen.has(type) || depth > DEPTH_LIMIT) return type.size;
  seen.add(type);
  const endOf = (member: FieldSpec, start: number): number => {
    const { repetition, size } = member;
    const own = member.type.kind === 'use' ? member.type.type : member.type;
    if (member.condition || (!size && (member.delimiter ?? member.decoding))) return NaN;
    if (own.kind === 'switch' && (!size || size.varies)) return NaN;
    if (repetition && (repetition.toEnd || (repetition.until ?? repetition.while ?? repetition.totalSize)))
      return NaN;
    const count = repetition ? (repetition.count?.constant ?? NaN) : 1;
    if (size) return Math.ceil(start) + count * (size.constant ?? NaN);
    if (own.kind !== 'struct')
      return (
        (own.kind === 'bitstream' ? start : Math.ceil(start)) +
        count * ('size' in own ? (own.size ?? NaN) : NaN)
      );
    const each = measure(own, seen, depth + 1) ?? NaN;
    if (own.startsOnByte) start = Math.ceil(start);
    return Number.isInteger(start) && (count === 1 || Number.isInteger(each)) ? start + count * each : NaN;
  };
  let total = 0;
  for (const member of type.members) {
    if (member.kind === 'guard') total = NaN;
    else if (member.kind === 'field' && member.isInTurn) total = endOf(member, total);
  }
  return (type.size = Number.isSafeInteger(total * 8) && total >= 0 ? total : undefined);
}

/** True if it surely has a field in turn, and none before that can start within a byte. */
function startsOnByte(type: StructType, seen: Set<StructType>, depth: number): boolean {
  if (seen.has(type) || depth > DEPTH_LIMIT) return type.startsOnByte;
  seen.add(type);
  for (const member of type.members) {
    if (member.kind !== 'field' || !member.isInTurn) continue;
    const isBounded = (member.size ?? member.delimiter) !== undefined;
    const aligns = (held: Type): boolean =>
      held.kind !== 'bitstream' &&
      (held.kind !== 'struct' || isBounded || startsOnByte(held, seen, depth + 1));
    if (!typesOf(member).every(aligns)) break;
    if (!member.condition) return (type.startsOnByte = true);
  }
  return false;
}

const fieldsOf = ({ members, instances }: StructType): FieldSpec[] => [
  ...members.filter((member) => member.kind === 'field'),
  ...instances,
];

type Holders = ReadonlyMap<StructType, readonly StructType[]>;

/** For each type, those that have a field of it. */
function holdersAmong(types: readonly StructType[]): Holders {
  const holders = new Map(types.map((type) => [type, [] as StructType[]]));
  for (const type of types)
    for (const held of fieldsOf(type).flatMap(typesOf))
      if (held.kind === 'struct') holders.get(held)!.push(type);
  return holders;
}

/** The types that have a trait, and every type that may hold them. */
function spread(holders: Holders, has: (type: StructType) => boolean): Set<StructType> {
  const found = new Set([...holders.keys()].filter(has));
  for (const type of found) for (const holder of holders.get(type)!) found.add(holder);
  return found;
}

function index(type: StructType): void {
  for (const [slot, member] of type.members.entries()) {
    if (member.kind === 'guard') continue;
    if (!type.slots.has(member.name)) type.slots.set(interned(member.name), { fields: [], constants: [] });
    type.slots.get(member.name)![member.kind === 'field' ? 'fields' : 'constants'].push(slot);
  }
  type.hasOverlays = fieldsOf(type).some(({ over }) => over !== undefined);
}

/** To be called once, with every type that the template can reach. */
export function analyse(types: readonly StructType[]): void {
  const seen = new Set<StructType>();
  const started = new Set<StructType>();
  types.forEach(index);
  for (const type of types) startsOnByte(type, started, 0);
  for (const type of types) measure(type, seen, 0);
  const holders = holdersAmong(types);
  const isPlacing = (type: StructType): boolean => fieldsOf(type).some(({ at }) => at);
  const isSumming = (type: StructType): boolean =>
    type.checks.length > 0 || fieldsOf(type).some(({ checksum }) => checksum);
  for (const type of spread(holders, isPlacing)) type.hasPlaced = true;
  for (const type of spread(holders, isSumming)) type.hasChecksums = true;
  for (const kind of new Set(types.flatMap((type) => type.declarations.map((each) => each.kind))))
    for (const type of spread(holders, ({ declarations }) =>
      declarations.some((each) => each.kind === kind),
    )) {
      type.declaredBeneath.add(kind);
      for (const holder of holders.get(type)!) holder.declaredWithin.add(kind);
    }
}
