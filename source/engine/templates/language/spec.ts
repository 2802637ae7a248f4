// A template as it is evaluated: checked, with its names resolved and its expressions parsed.
import type { Algorithm } from '../../checksums/algorithms.js';
import type { CheckDefinition } from './definition.js';
import type { Expression } from './expression.js';
import type { LeafType } from './leaf-types.js';

/** Keyed by an integer in decimal, or by the text itself. */
export type ByValue<T> = ReadonlyMap<string, T>;

export interface Inherited {
  readonly bigEndian?: boolean | Expression;
  readonly background?: string;
  readonly foreground?: string;
}

/** What may lie in or beneath a field, so that a walk can leave out the rest. */
export interface Traits {
  hasPlaced: boolean;
  hasChecksums: boolean;
}

export interface StructType extends Inherited, Traits {
  readonly kind: 'struct';
  readonly name: string;
  readonly members: Member[];
  readonly checks: readonly Check[];
  readonly description?: string;
  readonly label?: Expression;
  /** Set if no data can change it. */
  size?: number;
}

export type Type = LeafType | StructType;

export interface Switch {
  readonly kind: 'switch';
  readonly subject: Expression;
  readonly cases: ByValue<Type>;
  readonly fallback?: Type;
}

export interface Repetition {
  readonly count?: Expression;
  /** The end of the data is a proper end, not a truncation. */
  readonly toEnd: boolean;
  readonly until?: Expression;
  readonly while?: Expression;
  readonly totalSize?: Expression;
  readonly carry?: Expression;
  readonly firstIndex: number;
}

export interface ChecksumSpec {
  readonly algorithm: Algorithm | 'ones-complement16';
  readonly from: Expression;
  readonly to: Expression;
  /** The byte that stands in for the checksum's own, if they lie in the range. */
  readonly blank: number | 'skip';
  /** The checksum that a CRC goes on from. */
  readonly seed?: Expression;
  /** Hex digits of bytes that are summed before the range. */
  readonly prefix?: Expression;
  /** How many bytes the data says there are to sum. */
  readonly length?: Expression;
  /** A byte sum is also right if it took the bytes as signed. */
  readonly maybeSigned: boolean;
  readonly inflate?: Expression;
  readonly result?: Expression;
  readonly condition?: Expression;
}

/** What `fix-checksums` must know of a structure, beyond its checksum fields. */
export interface Check extends Pick<CheckDefinition, 'kind' | 'message'> {
  readonly condition?: Expression;
  readonly from?: Expression;
  readonly to?: Expression;
  readonly at?: Expression;
  readonly stream?: Expression;
}

export interface Jump {
  readonly anchor: 'dataStart' | 'dataEnd' | 'field' | 'structure' | bigint;
  /** Bytes for each unit of the value; negative to go backward. */
  readonly step: bigint;
}

export interface FieldSpec extends Inherited {
  readonly kind: 'field';
  readonly name: string;
  readonly type: Type | Switch;
  readonly description?: string;
  readonly condition?: Expression;
  readonly at?: Expression;
  /** Of each element, in an array. */
  readonly size?: Expression;
  readonly value?: Expression;
  readonly repetition?: Repetition;
  readonly endsAt?: { readonly bytes: Uint8Array; readonly where?: Expression };
  readonly encoding?: string;
  readonly names?: ByValue<string>;
  readonly flags?: ByValue<string>;
  readonly bits?: readonly FieldSpec[];
  readonly hex?: boolean;
  readonly equals?: bigint | string;
  readonly label?: Expression;
  readonly checksum?: ChecksumSpec;
  readonly jump?: Jump;
  readonly link?: Expression;
}

/** Names a value, or a field that is not shown, for later expressions. */
interface Constant {
  readonly kind: 'constant';
  readonly name: string;
  readonly value: Expression | FieldSpec;
}

/** Leaves out the next `length` members unless the condition holds. */
export interface Guard {
  readonly kind: 'guard';
  readonly name: string;
  readonly condition: Expression;
  readonly length: number;
}

export type Member = FieldSpec | Constant | Guard;

export interface Template {
  readonly name: string;
  readonly description?: string;
  readonly signature?: Expression;
  readonly root: FieldSpec;
}

/** The types that a field can turn out to have. */
export function typesOf({ type }: FieldSpec): Type[] {
  if (type.kind !== 'switch') return [type];
  return [...type.cases.values(), ...(type.fallback ? [type.fallback] : [])];
}

export function mayHold(spec: FieldSpec, trait: keyof Traits): boolean {
  return typesOf(spec).some((type) => type.kind === 'struct' && type[trait]);
}
