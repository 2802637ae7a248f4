import { loadKaitaiTemplate } from './kaitai/load.js';
import { loadJsonTemplate } from './language/compile.js';
import { Linker } from './language/linker.js';
import { isKaitai, Sources, type TemplateSource } from './language/sources.js';
import { fieldSpec, type Template } from './language/spec.js';

/** Throws "file:line: path: cause" unless the source, and all that it uses, is a sound template. */
export function compileTemplate(source: TemplateSource, sources: Sources = new Sources()): Template {
  const linker: Linker = new Linker(sources, (file) =>
    (isKaitai(file) ? loadKaitaiTemplate : loadJsonTemplate)(file, linker),
  );
  const unit = linker.load(source);
  linker.finish();
  const heading = unit.heading();
  return { ...heading, root: fieldSpec({ name: heading.name, type: unit.root }) };
}
