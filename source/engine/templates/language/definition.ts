// A template as it is written. templates/template.schema.json describes each key.
import type { DeclarationKind } from './declaration-kinds.js';
import type { Heading } from './spec.js';

/** An expression, or a plain number. */
export type Amount = number | string;

/** Names by value, or the name of such a table in `Enums`. */
export type NamesDefinition = string | Readonly<Record<string, string>>;

/** What passes down to everything beneath. */
export interface InheritedDefinition {
  readonly endianness?: 'little' | 'big' | { readonly bigIf: string };
  readonly clrBk?: string;
  readonly clrText?: string;
}

export interface StructureDefinition extends InheritedDefinition {
  readonly Fields: readonly FieldDefinition[];
  readonly description?: string;
  readonly label?: string;
  readonly checks?: readonly CheckDefinition[];
  readonly declares?: readonly DeclarationDefinition[];
}

export type DeclarationDefinition = {
  readonly kind: DeclarationKind;
  readonly if?: string;
  readonly rows?: Amount;
  readonly step?: Amount;
  readonly let?: Readonly<Record<string, Amount>>;
} & Readonly<Record<string, Amount | boolean | undefined>>;

export interface CheckDefinition {
  readonly kind: 'malformed' | 'warning' | 'unchecked' | 'copy' | 'zlib';
  readonly message: string;
  readonly if?: string;
  readonly from?: Amount;
  readonly to?: Amount;
  readonly at?: Amount;
  readonly stream?: Amount;
}

interface SwitchDefinition {
  readonly switch: string;
  readonly cases: Readonly<Record<string, string>>;
  readonly default?: string;
}

export interface JumpDefinition {
  readonly anchor?: Amount;
  readonly direction?: string;
  readonly units?: Amount;
}

/** The name of a codec, or expressions. */
export type DecodeDefinition =
  string | { readonly codec: string; readonly properties?: string; readonly size?: Amount };

export interface ChecksumDefinition {
  readonly algorithm: string;
  readonly from: Amount;
  readonly to: Amount;
  readonly blank?: number | 'skip';
  readonly seed?: Amount;
  readonly prefix?: string;
  readonly length?: Amount;
  readonly maybeSigned?: boolean;
  readonly inflate?: boolean | string;
  readonly decode?: DecodeDefinition;
  readonly onlyIfEdited?: boolean;
  readonly result?: string;
  readonly if?: string;
}

interface ValueDefinition {
  readonly description?: string;
  readonly enum?: NamesDefinition;
  readonly flags?: NamesDefinition;
  readonly display?: 'hex' | 'dec';
}

interface BitsDefinition extends ValueDefinition {
  readonly name: string;
  readonly width: number;
}

export interface FieldDefinition extends InheritedDefinition, ValueDefinition {
  readonly name?: string;
  readonly let?: string;
  readonly type?: string | SwitchDefinition;
  readonly size?: Amount;
  readonly Fields?: readonly FieldDefinition[];
  readonly value?: Amount;
  readonly if?: string;
  readonly at?: Amount;
  readonly array?: Amount;
  readonly repeat?: 'toEnd';
  readonly until?: string;
  readonly while?: string;
  readonly totalSize?: Amount;
  readonly carry?: string;
  readonly firstIndex?: number;
  readonly endsAt?: { readonly bytes: string; readonly where?: string };
  readonly encoding?: string;
  readonly padWith?: string;
  readonly bits?: readonly BitsDefinition[];
  readonly equals?: Amount;
  readonly label?: string;
  readonly checksum?: ChecksumDefinition;
  readonly jump?: JumpDefinition;
  readonly link?: string;
  readonly decode?: DecodeDefinition;
  readonly overlay?: boolean;
  readonly advisory?: boolean;
  readonly valid?: string;
  readonly mendable?: boolean;
  readonly message?: string;
}

export interface TemplateDefinition {
  readonly TemplateName: string;
  readonly description?: string;
  readonly Signature?: string;
  readonly Extensions?: readonly string[];
  readonly Priority?: number;
  readonly Supersedes?: readonly string[];
  readonly Scanned?: boolean;
  readonly Holds?: Heading['holds'];
  readonly Data: StructureDefinition;
  readonly CustomTypes?: readonly (StructureDefinition & { readonly TypeName: string })[];
  readonly Enums?: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

export function headingOf(definition: TemplateDefinition): Heading {
  return {
    name: definition.TemplateName,
    description: definition.description,
    signature: definition.Signature,
    extensions: definition.Extensions?.map((extension) => extension.toLowerCase().replace(/^\./, '')),
    priority: definition.Priority,
    supersedes: definition.Supersedes,
    isScanned: definition.Scanned,
    holds: definition.Holds,
  };
}
