// A template as it is evaluated, whichever language it was written in: checked, with its names resolved.
import type { Algorithm } from '../../checksums/algorithms.js';
import type { DeclarationKind } from './declaration-kinds.js';
import type { CheckDefinition } from './definition.js';
import type { Expression } from './expression.js';
import type { LeafType } from './leaf-types.js';
import type { Scope } from './scope.js';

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
  /** The members that are read on demand. They are listed after the others. */
  readonly instances: FieldSpec[];
  readonly parameters: readonly string[];
  /** Where in `members` each name is. */
  readonly slots: Map<string, { readonly fields: number[]; readonly constants: number[] }>;
  /** The root of another template: its offsets count from its own start, and it sees no name outside itself. */
  readonly isTemplate: boolean;
  /** The Kaitai file that it is from. */
  readonly unit?: { readonly id: string };
  /** It is the root of that file. */
  readonly isUnitRoot?: boolean;
  /** Its first field cannot be a bit field, so it starts afresh after one. */
  startsOnByte: boolean;
  hasOverlays: boolean;
  readonly checks: readonly Check[];
  readonly declarations: readonly Declaration[];
  /** The kinds that it or a type in it declares, and those that a type in it does. */
  readonly declaredBeneath: Set<DeclarationKind>;
  readonly declaredWithin: Set<DeclarationKind>;
  readonly description?: string;
  readonly label?: Expression;
  /** Set if no data can change it. Bit fields may give it a fraction. */
  size?: number;
}

/** A structure, with the arguments for its parameters. */
export interface TypeUse {
  readonly kind: 'use';
  readonly name: string;
  readonly type: StructType;
  readonly arguments: readonly Expression[];
}

export type Type = LeafType | StructType;

export interface Switch {
  readonly kind: 'switch';
  readonly subject: Expression;
  readonly cases: ByValue<Type | TypeUse>;
  readonly fallback?: Type | TypeUse;
  /** If set, it is no fault that no case fits: a field with a size is this, and any other is left out. */
  readonly otherwise?: LeafType;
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
  /** Its elements may well take no bytes, as when they only work something out from their number. */
  readonly mayBeEmpty?: boolean;
}

/** How bytes are decoded. Each is an expression, since the data often says. */
export interface Decoding {
  /** The name of a codec, `xor`, `rotl` or `none`. */
  readonly codec: Expression;
  readonly properties?: Expression;
  readonly size?: Expression;
}

/** What ends or pads the content of a field. */
export interface Delimiter {
  readonly terminator?: Uint8Array;
  /** The terminator is part of the content. */
  readonly includes: boolean;
  /** The next field starts after the terminator, not at it. */
  readonly consumes: boolean;
  readonly mayBeMissing: boolean;
  readonly padding?: number;
}

/** What must hold of a field once it is read. */
export interface Rule {
  readonly test: Expression;
  readonly message: string | ((scope: Scope) => string);
  /** A check of the template puts it right, so it does not keep `fix-checksums` from starting. */
  readonly isMendable?: boolean;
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
  /** The sum is of what the range decodes to. */
  readonly decoding?: Decoding;
  /** A wrong sum may as well come of a cut, so it is mended only after an edit of what it covers. */
  readonly onlyIfEdited: boolean;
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

/** What a structure tells other features of the format. */
export interface Declaration {
  readonly kind: DeclarationKind;
  readonly condition?: Expression;
  readonly values: Readonly<Record<string, Expression | undefined>>;
  /** It is made for each row below this number, going on by `step`. */
  readonly rows?: Expression;
  readonly step?: Expression;
  /** Names of its own, each evaluated when it is first wanted in a row. */
  readonly lets: ReadonlyMap<string, Expression>;
}

export interface Jump {
  readonly anchor: 'dataStart' | 'dataEnd' | 'field' | 'structure' | bigint;
  /** Bytes for each unit of the value; negative to go backward. */
  readonly step: bigint;
}

export interface FieldSpec extends Inherited {
  readonly kind: 'field';
  readonly name: string;
  readonly type: Type | TypeUse | Switch;
  readonly description?: string;
  readonly condition?: Expression;
  readonly at?: Expression;
  /** The stream that `at` counts in, if not the field's own. */
  readonly stream?: Expression;
  /** The earlier field whose bytes it reads again. */
  readonly over?: string;
  /** Of each element, in an array. */
  readonly size?: Expression;
  readonly value?: Expression;
  readonly repetition?: Repetition;
  readonly endsAt?: { readonly bytes: Uint8Array; readonly where?: Expression };
  readonly encoding?: string;
  /** The character that fills the rest when shorter text is set. */
  readonly padWith?: string;
  readonly names?: ByValue<string>;
  readonly flags?: ByValue<string>;
  readonly bits?: readonly FieldSpec[];
  readonly hex?: boolean;
  readonly equals?: bigint | string;
  readonly label?: Expression;
  readonly checksum?: ChecksumSpec;
  readonly jump?: Jump;
  readonly link?: Expression;
  readonly delimiter?: Delimiter;
  readonly decoding?: Decoding;
  readonly rules?: readonly Rule[];
  /** What its expressions take for a structure's parent. */
  readonly givenParent?: Expression;
  /** The next field starts at its end. */
  readonly isInTurn: boolean;
  /** It may lie anywhere. */
  readonly isPlaced: boolean;
  readonly isOnDemand: boolean;
  readonly isAdvisory: boolean;
  /** A size gives a structure a stream of its own, and is nothing to a number. */
  readonly isSubstream: boolean;
  /** It looks at the position in a stream. */
  readonly readsPosition: boolean;
}

/** The one copy of a name that V8 keeps for property keys, which a Map can tell from others by identity. */
export const interned = (name: string): string => Object.keys({ [name]: 0 })[0]!;

/** Every spec is made here, so that all have one shape. */
export function fieldSpec(given: Pick<FieldSpec, 'name' | 'type'> & Partial<FieldSpec>): FieldSpec {
  const { at, value, over } = given;
  return {
    kind: 'field',
    name: given.name,
    type: given.type,
    description: given.description,
    condition: given.condition,
    stream: given.stream,
    size: given.size,
    repetition: given.repetition,
    endsAt: given.endsAt,
    encoding: given.encoding,
    padWith: given.padWith,
    names: given.names,
    flags: given.flags,
    bits: given.bits,
    hex: given.hex,
    equals: given.equals,
    label: given.label,
    checksum: given.checksum,
    jump: given.jump,
    link: given.link,
    delimiter: given.delimiter,
    decoding: given.decoding,
    rules: given.rules,
    givenParent: given.givenParent,
    bigEndian: given.bigEndian,
    background: given.background,
    foreground: given.foreground,
    at,
    value,
    over,
    isInTurn: (at ?? value ?? over) === undefined,
    isPlaced: given.isPlaced ?? at !== undefined,
    isOnDemand: given.isOnDemand ?? false,
    isAdvisory: given.isAdvisory ?? false,
    isSubstream: given.isSubstream ?? false,
    readsPosition: given.readsPosition ?? false,
  };
}

/** A structure with no members yet, so that types can name one another in any order. */
export function structType(given: Pick<StructType, 'name'> & Partial<StructType>): StructType {
  return {
    kind: 'struct',
    name: given.name,
    members: given.members ?? [],
    instances: given.instances ?? [],
    parameters: given.parameters ?? [],
    slots: new Map(),
    isTemplate: given.isTemplate ?? false,
    unit: given.unit,
    isUnitRoot: given.isUnitRoot,
    checks: given.checks ?? [],
    declarations: given.declarations ?? [],
    declaredBeneath: new Set(),
    declaredWithin: new Set(),
    description: given.description,
    label: given.label,
    bigEndian: given.bigEndian,
    background: given.background,
    foreground: given.foreground,
    size: undefined,
    startsOnByte: false,
    hasOverlays: false,
    hasPlaced: false,
    hasChecksums: false,
  };
}

/** Names a value, or a field that is not shown, for later expressions. */
export interface Constant {
  readonly kind: 'constant';
  readonly name: string;
  readonly value: Expression | FieldSpec;
  /** It is shown, as a fault, only if this fails. */
  readonly rule?: Rule & { readonly message: string };
}

/** Leaves out the next `length` members unless the condition holds. */
export interface Guard {
  readonly kind: 'guard';
  readonly name: string;
  readonly condition: Expression;
  readonly length: number;
}

export type Member = FieldSpec | Constant | Guard;

/** What is needed to list a template and to recognise its files. It is plain data, so that it can be kept. */
export interface Heading {
  readonly name: string;
  readonly description?: string;
  /** An expression in the language of JSON templates. */
  readonly signature?: string;
  /** In lower case, with no dot before them. */
  readonly extensions?: readonly string[];
  readonly priority?: number;
  /** The templates that are not worth offering where this one fits. */
  readonly supersedes?: readonly string[];
  /** False if its files cannot be told or measured among other bytes. */
  readonly isScanned?: boolean;
  /** What a scan may find within one of its files, if not its members. */
  readonly holds?: 'anything' | 'nothing';
}

export interface Template extends Heading {
  readonly root: FieldSpec;
}

/** The types that a field can turn out to have. */
export function typesOf({ type }: FieldSpec): Type[] {
  const choices =
    type.kind === 'switch' ? [...type.cases.values(), ...(type.fallback ? [type.fallback] : [])] : [type];
  return choices.map((choice) => (choice.kind === 'use' ? choice.type : choice));
}

export const mayDeclare = (spec: FieldSpec, kind: DeclarationKind): boolean =>
  typesOf(spec).some((type) => type.kind === 'struct' && type.declaredBeneath.has(kind));

export function mayHold(spec: FieldSpec, trait: keyof Traits): boolean {
  const { type } = spec;
  if (type.kind === 'struct') return type[trait];
  return (
    (type.kind === 'switch' || type.kind === 'use') &&
    typesOf(spec).some((held) => held.kind === 'struct' && held[trait])
  );
}
