// What can be known of a template's types before any data is seen.
import { DEPTH_LIMIT } from '../limits.js';
import { typesOf, type Member, type StructType, type Traits } from './spec.js';

/** Sets `size` where no data can change it. A type that holds itself has none. */
function measure(type: StructType, seen: Set<StructType>, depth: number): number | undefined {
  if (seen.has(type) || depth > DEPTH_LIMIT) return type.size;
  seen.add(type);
  const sizeOf = (member: Member): number | undefined => {
    if (member.kind !== 'field') return member.kind === 'constant' ? 0 : undefined;
    if (member.at || member.value) return 0;
    const { repetition, type: own } = member;
    if (member.condition || own.kind === 'switch') return undefined;
    if (repetition && (repetition.until ?? repetition.while ?? repetition.totalSize)) return undefined;
    const count = repetition ? repetition.count?.constant : 1;
    const ownSize = own.kind === 'struct' ? measure(own, seen, depth + 1) : own.size;
    const each = member.size ? member.size.constant : ownSize;
    return count === undefined || each === undefined || repetition?.toEnd ? undefined : count * each;
  };
  const total = type.members.reduce((sum, member) => sum + (sizeOf(member) ?? NaN), 0);
  return (type.size = Number.isSafeInteger(total) && total >= 0 ? total : undefined);
}

/** Passes a trait from the types that have it up to every type that may hold them. */
function spread(types: readonly StructType[], trait: keyof Traits, key: 'at' | 'checksum'): void {
  const holders = new Map(types.map((type) => [type, [] as StructType[]]));
  const found = new Set<StructType>();
  for (const type of types) {
    if (key === 'checksum' && type.checks.length > 0) found.add(type);
    for (const member of type.members) {
      if (member.kind !== 'field') continue;
      if (member[key]) found.add(type);
      for (const held of typesOf(member)) if (held.kind === 'struct') holders.get(held)!.push(type);
    }
  }
  for (const type of found) {
    type[trait] = true;
    for (const holder of holders.get(type)!) found.add(holder);
  }
}

export function analyse(types: readonly StructType[]): void {
  const seen = new Set<StructType>();
  for (const type of types) measure(type, seen, 0);
  spread(types, 'hasPlaced', 'at');
  spread(types, 'hasChecksums', 'checksum');
}
