import { TextBuffer } from '../../source/engine/base/io/text-buffer.js';
import { Job } from '../../source/engine/base/job.js';
import { addressesFrom } from '../../source/engine/document/byte-source.js';
import { Rope } from '../../source/engine/document/rope.js';
import { compileTemplate } from '../../source/engine/templates/compile-template.js';
import { TemplateLibrary } from '../../source/engine/templates/library.js';
import { findField } from '../../source/engine/templates/path.js';
import { readField } from '../../source/engine/templates/read-field.js';
import { recognise } from '../../source/engine/templates/recognise.js';
import { writeReport } from '../../source/engine/templates/report.js';
import { FieldTree } from '../../source/engine/templates/tree.js';

export const library = new TemplateLibrary();

export const definitionOf = (fields: object[], root: object = {}) => ({
  TemplateName: 'test',
  Data: { Fields: fields },
  ...root,
});

export function treeOf(fields: object[], content: Uint8Array | Rope, root: object = {}, origin = 0n) {
  const template = compileTemplate({ name: 'test.json', text: JSON.stringify(definitionOf(fields, root)) });
  return new FieldTree(template, content instanceof Rope ? content : Rope.of(content), origin);
}

/** What `parse --json` prints, with every field also listed in `all` under its path. */
export async function report(tree: FieldTree) {
  const job = new Job();
  let text = '';
  const out = new TextBuffer((chunk) => (text += chunk));
  const root = await tree.evaluate(job, () => tree.root);
  await writeReport(root, { json: true, addresses: addressesFrom(0n) }, out, job);
  out.flush();
  const parsed = JSON.parse(text);
  const all = {};
  const list = (fields, prefix: string) => {
    for (const field of fields ?? []) {
      const path = prefix && !field.name.startsWith('[') ? `${prefix}.${field.name}` : prefix + field.name;
      all[path] = field;
      list(field.fields, path);
    }
  };
  list(parsed.fields, '');
  const values = Object.entries(all).filter(([, field]) => 'value' in field);
  return {
    ...parsed,
    all,
    values: Object.fromEntries(values.map(([path, { value }]) => [path, value])),
    /** One field of every element of an array. */
    column: (array: string, name: string) =>
      all[array].fields.map((element) => all[`${array}${element.name}.${name}`]?.value),
  };
}

/** The report of a file, by the template that recognises it. */
export async function reportOfFile(bytes: Uint8Array) {
  const content = Rope.of(bytes);
  const [entry] = await recognise(library, { content }, new Job(), console.error);
  return report(new FieldTree(entry.template, content));
}

export async function valueAt(tree: FieldTree, path: string, job = new Job()) {
  const field = await findField(tree, path, job);
  return (await tree.evaluate(job, () => readField(field, false))).text;
}
