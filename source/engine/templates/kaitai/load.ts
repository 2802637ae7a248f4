// The front end for Kaitai Struct's .ksy files.
import { memoize } from '../../base/memoize.js';
import type { StructField } from '../fields/struct-field.js';
import { mismatch } from '../interruptions.js';
import { expressionOf, type Expression } from '../language/expression.js';
import type { Linker, TemplateUnit } from '../language/linker.js';
import type { TemplateSource } from '../language/sources.js';
import type { Heading } from '../language/spec.js';
import { compileAttribute } from './attribute.js';
import { kindOfDeclared } from './check.js';
import { compileChoice } from './choice.js';
import { checkId, KaitaiType, type KaitaiFiles } from './declarations.js';
import { compileExpression } from './expression.js';
import { signatureOf } from './signature.js';
import { readYaml } from './yaml-file.js';

const filesOf = memoize(
  (linker: Linker): KaitaiFiles & { readonly bySource: Map<TemplateSource, KaitaiType> } => ({
    linker,
    roots: [],
    bySource: new Map(),
  }),
);

/** A fixed byte order is in the types of the numbers. One that the data chooses passes down from its structure. */
function isBigEndian(owner: KaitaiType): Expression | boolean | undefined {
  const endian = owner.meta?.get('endian');
  if (!endian?.isMap) return endian && endian.oneOf(['le', 'be']) === 'be' && !owner.outer ? true : undefined;
  const { subject, cases, fallback } = compileChoice(
    endian,
    { owner },
    (item) => item.oneOf(['le', 'be']) === 'be',
  );
  return expressionOf(
    (scope) =>
      cases.get(subject.evaluate(scope) as string) ??
      fallback ??
      mismatch('no case of meta.endian fits, so its byte order is unknown'),
  );
}

function labelOf(owner: KaitaiType): Expression | undefined {
  const written = owner.node.get('to-string');
  const { evaluate } = (written && compileExpression(written, { owner }, 'string'))?.expression ?? {};
  return (
    evaluate &&
    expressionOf(({ self }) => evaluate({ ...(self as StructField).firstPlace, isOnDemand: true }))
  );
}

function define(type: KaitaiType): void {
  const { struct } = type;
  for (const declared of type.names.values()) {
    if (declared.role === 'parameter') kindOfDeclared(declared, type);
    else
      (declared.role === 'field' ? struct.members : struct.instances).push(compileAttribute(declared, type));
  }
  Object.assign(struct, { bigEndian: isBigEndian(type), label: labelOf(type) });
}

/** Declares a file and all that it imports, each once. */
function declareFile(source: TemplateSource, linker: Linker): KaitaiType {
  const files = filesOf(linker);
  const known = files.bySource.get(source);
  if (known) return known;
  const node = readYaml(source);
  const id = node.need('meta').need('id');
  const root = new KaitaiType(checkId(id.text, id), node, files);
  files.bySource.set(source, root);
  files.roots.push(root);
  linker.later(() => root.all.forEach(define));
  for (const item of root.all.flatMap(({ meta }) => meta?.get('imports')?.items ?? []))
    declareFile(
      item.within(() => linker.sources.findImport(item.text, source)),
      linker,
    );
  return root;
}

function headingOf({ name, meta, struct }: KaitaiType): Heading {
  const heading = { name, description: meta!.get('title')?.text.replace(/\s+/g, ' ').trim() };
  // A type with parameters is only for other files to use.
  if (struct.parameters.length > 0) return heading;
  const extensions = meta!
    .get('file-extension')
    ?.oneOrMore.map(({ text }) => text.toLowerCase().replace(/^\./, ''));
  return { ...heading, extensions, ...signatureOf(struct) };
}

/** Throws "file:line: path: cause" for a fault in its declarations. Its attributes are compiled once the linker has all types. */
export function loadKaitaiTemplate(source: TemplateSource, linker: Linker): TemplateUnit {
  const root = declareFile(source, linker);
  const types = new Map(Array.from(root.types, ([name, { struct }]) => [name, struct]));
  return { root: root.struct, types, heading: () => headingOf(root) };
}
