import type { Job } from '../../engine/base/job.js';
import { readExecutable } from '../../engine/code/executable.js';
import { MappedProgram } from '../../engine/code/mapped-program.js';
import type { Program } from '../../engine/code/program.js';
import { describesCode, recogniseExecutable } from '../../engine/code/read-program.js';
import type { Document } from '../../engine/document/document.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import { FieldTree } from '../../engine/templates/tree.js';
import type { Editor } from '../core/editor.js';
import { templatesOf } from '../templates/state.js';
import { processorOf } from './state.js';

/** For the document as it is now. It fails if there is no processor to read the code with. */
export async function programOf(editor: Editor, document: Document, job: Job): Promise<Program> {
  const { content, base, addresses } = document;
  const warn = (message: string): void => editor.notify(message, 'warning');
  const applied = appliedTemplates(document).all.findLast(({ entry }) => describesCode(entry.template));
  const template =
    applied?.entry.template ?? (await recogniseExecutable(content, templatesOf(editor).library, job));
  const tree = template && new FieldTree(template, content, applied?.origin);
  const executables = tree ? [await readExecutable(tree, warn, job)] : [];
  const processor = processorOf(document).chosen;
  const program = new MappedProgram(content, executables, { processor, base, addresses });
  program.checkProcessor(warn);
  return program;
}
