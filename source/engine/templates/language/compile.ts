import validate from '../../../generated/template-validator.cjs';
import { JsonFile, type JsonPath } from '../../base/io/json-file.js';
import { quoted } from '../../base/text/format.js';
import { analyse } from './analyse.js';
import { Compilation } from './compilation.js';
import { compileField } from './compile-field.js';
import type {
  CheckDefinition,
  FieldDefinition,
  StructureDefinition,
  TemplateDefinition,
} from './definition.js';
import type { Check, FieldSpec, Member, StructType, Template } from './spec.js';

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

/** A structure with no members yet, so that types can name one another in any order. */
function declare(
  unit: Compilation,
  name: string,
  definition: StructureDefinition,
  path: JsonPath,
): StructType {
  const type: StructType = {
    kind: 'struct',
    name,
    members: [],
    checks: (definition.checks ?? []).map((check, index) =>
      compileCheck(unit, check, [...path, 'checks', index]),
    ),
    description: definition.description,
    label: unit.optional(definition, 'label', path),
    size: undefined,
    hasPlaced: false,
    hasChecksums: false,
    ...unit.inherited(definition, path),
  };
  unit.structures.push(type);
  return type;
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
  return fields.flatMap((field, index) => compileMember(unit, field, [...path, 'Fields', index]));
}

function refuseOtherKeys(unit: Compilation, field: FieldDefinition, path: JsonPath, own: string[]): void {
  const other = Object.keys(field).find((key) => key !== 'description' && !own.includes(key));
  if (other) throw unit.file.errorAt([...path, other], 'this key needs a field with a "name"');
}

function compileMember(unit: Compilation, field: FieldDefinition, path: JsonPath): Member[] {
  const { name, Fields } = field;
  if (field.let !== undefined && name === undefined) {
    if (field.at !== undefined) {
      const { let: hidden, ...rest } = field;
      const [spec] = compileMember(unit, { ...rest, name: hidden }, path) as [FieldSpec];
      return [{ kind: 'constant', name: hidden, value: spec }];
    }
    if (field.value === undefined) throw unit.file.errorAt(path, 'a "let" needs a "value" or an "at"');
    refuseOtherKeys(unit, field, path, ['let', 'value']);
    unit.declaredNames.add(field.let);
    return [{ kind: 'constant', name: field.let, value: unit.optional(field, 'value', path)! }];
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

/** Throws "file:line: path: cause" unless the text is a sound template. */
export function compileTemplate(fileName: string, text: string): Template {
  const file = new JsonFile<TemplateDefinition>(fileName, text, validate);
  const { TemplateName: name, description, Data, CustomTypes = [] } = file.value;
  const unit = new Compilation(file);
  for (const [index, definition] of CustomTypes.entries()) {
    const { TypeName } = definition;
    if (unit.customTypes.has(TypeName))
      throw file.errorAt(['CustomTypes', index, 'TypeName'], `${quoted(TypeName)} is defined twice`);
    unit.customTypes.set(TypeName, declare(unit, TypeName, definition, ['CustomTypes', index]));
  }
  const type = declare(unit, name, Data, ['Data']);
  define(unit, type, Data.Fields, ['Data']);
  for (const [index, { TypeName, Fields }] of CustomTypes.entries())
    define(unit, unit.customTypes.get(TypeName)!, Fields, ['CustomTypes', index]);
  const signature = unit.optional(file.value, 'Signature', []);
  unit.checkNames();
  analyse(unit.structures);
  return { name, description, signature, root: compileField(unit, name, {}, type, ['Data']) };
}
