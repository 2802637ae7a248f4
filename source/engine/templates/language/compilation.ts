import { HexinkError } from '../../base/errors.js';
import type { JsonFile, JsonPath } from '../../base/io/json-file.js';
import { didYouMean } from '../../base/text/did-you-mean.js';
import { quoted } from '../../base/text/format.js';
import type { Amount, InheritedDefinition, NamesDefinition, TemplateDefinition } from './definition.js';
import { parseExpression, type Expression } from './expression.js';
import { integerLiteral } from './grammar.js';
import { findLeafType, leafTypeNames } from './leaf-types.js';
import type { Linker } from './linker.js';
import type { TemplateSource } from './sources.js';
import type { ByValue, Inherited, StructType, Type } from './spec.js';

/** What the parts of one template share while it is compiled. Every error names its place in the file. */
export class Compilation {
  readonly customTypes = new Map<string, StructType>();
  readonly declaredNames = new Set<string>();
  private readonly usedNames = new Map<string, JsonPath>();
  private readonly tables = new Map<string, ByValue<string>>();

  constructor(
    readonly file: JsonFile<TemplateDefinition>,
    private readonly source: TemplateSource,
    readonly linker: Linker,
  ) {
    for (const [name, table] of Object.entries(file.value.Enums ?? {}))
      this.tables.set(name, byValue(table, String));
  }

  /** Runs `work`, and blames its failure on the value at `path`. */
  within<T>(path: JsonPath, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof HexinkError ? this.file.errorAt(path, error.message) : error;
    }
  }

  expression(source: Amount, path: JsonPath): Expression {
    const expression = this.within(path, () => parseExpression(source));
    for (const name of expression.names) if (!this.usedNames.has(name)) this.usedNames.set(name, path);
    return expression;
  }

  /** The expression under a key, if the key is there. */
  optional<Key extends string>(
    owner: Partial<Record<Key, Amount | boolean>>,
    key: Key,
    path: JsonPath,
  ): Expression | undefined {
    const source = owner[key];
    if (source === undefined) return undefined;
    return this.expression(typeof source === 'boolean' ? Number(source) : source, [...path, key]);
  }

  inherited({ endianness, clrBk, clrText }: InheritedDefinition, path: JsonPath): Inherited {
    const bigEndian =
      typeof endianness === 'object'
        ? this.optional(endianness, 'bigIf', [...path, 'endianness'])
        : endianness && endianness.toLowerCase() === 'big';
    return { bigEndian, background: clrBk, foreground: clrText };
  }

  type(name: string, path: JsonPath): Type {
    const type = this.customTypes.get(name) ?? findLeafType(name);
    if (type) return type;
    if (name.startsWith('template:')) return this.foreignType(name.slice('template:'.length), path);
    throw this.unknown('type', name, [...this.customTypes.keys(), ...leafTypeNames()], path);
  }

  /** `NAME` is a whole other template, and `NAME#TYPE` one of its types. */
  private foreignType(reference: string, path: JsonPath): Type {
    const [, name = reference, typeName] = /^(.*)#([^#]*)$/s.exec(reference) ?? [];
    const source = this.within(path, () => this.linker.sources.findTemplate(name, this.source));
    const other = this.linker.load(source);
    if (typeName === undefined) return this.linker.embed(other);
    const type = other.types.get(typeName);
    if (!type) throw this.unknown('type', typeName, other.types.keys(), path);
    if (type.parameters.length > 0) throw this.file.errorAt(path, `${typeName} needs arguments`);
    return type;
  }

  names(definition: NamesDefinition | undefined, path: JsonPath): ByValue<string> | undefined {
    if (typeof definition !== 'string') return definition && byValue(definition, String);
    const table = this.tables.get(definition);
    if (table) return table;
    throw this.unknown('enum', definition, this.tables.keys(), path);
  }

  /** Refuses a name in an expression that nothing in the template has. */
  checkNames(): void {
    for (const [name, path] of this.usedNames)
      if (!this.declaredNames.has(name)) throw this.unknown('field', name, this.declaredNames, path);
  }

  unknown(noun: string, name: string, known: Iterable<string>, path: JsonPath): HexinkError {
    return this.file.errorAt(path, `unknown ${noun} ${quoted(name)}${didYouMean(name, known)}`);
  }
}

/** A key lists one value, or several with commas between. */
export function byValue<T>(
  table: Readonly<Record<string, string>>,
  convert: (item: string, key: string) => T,
): ByValue<T> {
  const result = new Map<string, T>();
  for (const [key, item] of Object.entries(table)) {
    const converted = convert(item, key);
    for (const spelling of key.split(/, ?/))
      result.set(String(integerLiteral(spelling) ?? spelling), converted);
  }
  return result;
}
