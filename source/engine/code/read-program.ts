import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { mayDeclare, type Template } from '../templates/language/spec.js';
import type { TemplateLibrary } from '../templates/library.js';
import { recognise } from '../templates/recognise.js';
import { FieldTree } from '../templates/tree.js';
import { readExecutable } from './executable.js';
import { MappedProgram, type Placing } from './mapped-program.js';
import type { Program } from './program.js';

export interface ProgramOptions extends Placing {
  /** In place of the template that recognises the content. */
  readonly tree?: FieldTree;
  warn(message: string): void;
}

export function describesCode({ root }: Template): boolean {
  return (['processor', 'mapping', 'symbol'] as const).some((kind) => mayDeclare(root, kind));
}

/** The best of the templates that recognise the content and tell of code. */
export async function recogniseExecutable(
  content: Rope,
  library: TemplateLibrary,
  job: Job,
): Promise<Template | undefined> {
  const entries = await recognise(library, { content }, job, () => undefined);
  return entries.find(({ template }) => describesCode(template))?.template;
}

/** It fails if the processor is not known, or is one that hexink cannot read. */
export async function readProgram(
  content: Rope,
  library: TemplateLibrary,
  options: ProgramOptions,
  job: Job,
): Promise<Program> {
  const warn = (message: string): void => options.warn(message);
  const template = options.tree ? undefined : await recogniseExecutable(content, library, job);
  const tree = template ? new FieldTree(template, content) : options.tree;
  const program = new MappedProgram(content, tree ? [await readExecutable(tree, warn, job)] : [], options);
  program.checkProcessor(warn);
  return program;
}
