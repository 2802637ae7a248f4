import validate from '../../../generated/template-validator.cjs';
import { JsonFile, type JsonPath } from '../../base/io/json-file.js';
import { quoted } from '../../base/text/format.js';
import { Compilation } from './compilation.js';
import { compileField, compileRule } from './compile-field.js';
import { DECLARATION_KINDS, TABULAR_KINDS } from './declaration-kinds.js';
import {
  headingOf,
  type Amount,
  type CheckDefinition,
  type DeclarationDefinition,
  type FieldDefinition,
  type StructureDefinition,
  type TemplateDefinition,
} from './definition.js';
import { constantOf, type Expression } from './expression.js';
import type { Linker, TemplateUnit } from './linker.js';
import { ROW } from './rows.js';
import type { TemplateSource } from './sources.js';
import {
  fieldSpec,
  interned,
  type Check,
  type Declaration,
  type FieldSpec,
  type Member,
  type StructType,
} from './spec.js';

const KEYS_NEEDED = {
  malformed: ['if'],
  warning: [],
  unchecked: ['from', 'to'],
  copy: ['from', 'to', 'at'],
  zlib: ['from', 'to'],
} as const;

function compileCheck(unit: Compilation, check: CheckDefinition, path: JsonPath): Check {
  const { kind, message } = check;
  for (const key of KEYS_NEEDED[kind])
    if (check[key] === undefined) throw unit.file.errorAt(path, `a check of this kind needs "${key}"`);
  const [condition, from, to, at, stream] = (['if', 'from', 'to', 'at', 'stream'] as const).map((key) =>
    unit.optional(check, key, path),
  );
  return { kind, message, condition, from, to, at, stream };
}

function compileDeclaration(
  unit: Compilation,
  definition: DeclarationDefinition,
  path: JsonPath,
): Declaration {
  const { kind } = definition;
  const { needs, takes } = DECLARATION_KINDS[kind];
  const keys: readonly string[] = [...needs, ...takes];
  const missing = needs.find((key) => definition[key] === undefined);
  if (missing) throw unit.file.errorAt(path, `a declaration of this kind needs "${missing}"`);
  const allowed = [
    ...keys,
    'kind',
    'if',
    'description',
    ...(TABULAR_KINDS.includes(kind) ? ['rows', 'step', 'let'] : []),
  ];
  const other = Object.keys(definition).find((key) => !allowed.includes(key));
  if (other) throw unit.unknown('key', other, keys, [...path, other]);
  const lets = new Map<string, Expression>();
  for (const [name, source] of Object.entries<Amount>(definition.let ?? {})) {
    unit.declaredNames.add(name);
    lets.set(interned(name), unit.expression(source, [...path, 'let', name]));
  }
  if (definition.rows !== undefined) unit.declaredNames.add(ROW);
  return {
    kind,
    lets,
    rows: unit.optional(definition, 'rows', path),
    step: unit.optional(definition, 'step', path),
    condition: unit.optional(definition, 'if', path),
    values: Object.fromEntries(keys.map((key) => [key, unit.optional(definition, key, path)])),
  };
}

function declare(
  unit: Compilation,
  name: string,
  definition: StructureDefinition,
  path: JsonPath,
): StructType {
  return unit.linker.declare({
    name,
    checks: (definition.checks ?? []).map((check, index) =>
      compileCheck(unit, check, [...path, 'checks', index]),
    ),
    declarations: (definition.declares ?? []).map((declaration, index) =>
      compileDeclaration(unit, declaration, [...path, 'declares', index]),
    ),
    description: definition.description,
    label: unit.optional(definition, 'label', path),
    ...unit.inherited(definition, path),
  });
}

function define(
  unit: Compilation,
  type: StructType,
  fields: readonly FieldDefinition[],
  path: JsonPath,
): void {
  for (const member of compileMembers(unit, fields, path)) type.members.push(member);
}

function compileMembers(unit: Compilation, fields: readonly FieldDefinition[], path: JsonPath): Member[] {
  let base: FieldSpec | undefined;
  return fields.flatMap((field, index) => {
    const own = [...path, 'Fields', index];
    const members = compileMember(unit, field, own);
    if (!field.overlay) {
      base =
        members.findLast(
          (member): member is FieldSpec => member.kind === 'field' && !member.value && !member.over,
        ) ?? base;
      return members;
    }
    if (!base) throw unit.file.errorAt([...own, 'overlay'], 'an overlay needs a field before it');
    return [fieldSpec({ ...(members[0] as FieldSpec), over: base.name, isPlaced: base.isPlaced })];
  });
}

function refuseOtherKeys(unit: Compilation, field: FieldDefinition, path: JsonPath, own: string[]): void {
  const other = Object.keys(field).find((key) => key !== 'description' && !own.includes(key));
  if (other) throw unit.file.errorAt([...path, other], 'this key needs a field with a "name"');
}

function compileMember(unit: Compilation, field: FieldDefinition, path: JsonPath): Member[] {
  const { name, Fields } = field;
  if (field.overlay && name === undefined)
    throw unit.file.errorAt([...path, 'overlay'], 'this key needs a field with a "name"');
  if (field.let !== undefined && name === undefined) {
    const rule = compileRule(unit, field, path);
    if (field.at !== undefined) {
      const { let: hidden, ...rest } = field;
      const [spec] = compileMember(unit, { ...rest, name: hidden }, path) as [FieldSpec];
      return [{ kind: 'constant', name: hidden, value: spec, rule }];
    }
    if (field.value === undefined && !rule)
      throw unit.file.errorAt(path, 'a "let" needs a "value" or an "at"');
    refuseOtherKeys(unit, field, path, ['let', 'value', 'valid', 'message']);
    unit.declaredNames.add(field.let);
    return [
      {
        kind: 'constant',
        name: field.let,
        value: unit.optional(field, 'value', path) ?? constantOf(0n),
        rule,
      },
    ];
  }
  if (name === undefined) {
    if (!Fields || !field.if) throw unit.file.errorAt(path, 'the field has no "name"');
    refuseOtherKeys(unit, field, path, ['if', 'Fields']);
    const members = compileMembers(unit, Fields, path);
    const condition = unit.optional(field, 'if', path)!;
    return [{ kind: 'guard', name: members[0]?.name ?? 'if', condition, length: members.length }, ...members];
  }
  const structure = Fields && declare(unit, 'struct', { Fields }, path);
  if (structure) define(unit, structure, Fields, path);
  return [compileField(unit, name, field, structure, path)];
}

/** Throws "file:line: path: cause" unless the text is a sound template. Its fields are compiled once the linker has all types. */
export function loadJsonTemplate(source: TemplateSource, linker: Linker): TemplateUnit {
  const file = new JsonFile<TemplateDefinition>(
    source.name,
    source.text,
    source.isShipped ? undefined : validate,
  );
  const { TemplateName: name, Data, CustomTypes = [] } = file.value;
  const unit = new Compilation(file, source, linker);
  for (const [index, definition] of CustomTypes.entries()) {
    const { TypeName } = definition;
    if (unit.customTypes.has(TypeName))
      throw file.errorAt(['CustomTypes', index, 'TypeName'], `${quoted(TypeName)} is defined twice`);
    unit.customTypes.set(TypeName, declare(unit, TypeName, definition, ['CustomTypes', index]));
  }
  const root = declare(unit, name, Data, ['Data']);
  linker.later(() => {
    define(unit, root, Data.Fields, ['Data']);
    for (const [index, { TypeName, Fields }] of CustomTypes.entries())
      define(unit, unit.customTypes.get(TypeName)!, Fields, ['CustomTypes', index]);
    unit.optional(file.value, 'Signature', []);
    unit.checkNames();
  });
  return { root, types: unit.customTypes, heading: () => headingOf(file.value) };
}
