import type { Job } from '../../engine/base/job.js';
import { LatestResult, memoize } from '../../engine/base/memoize.js';
import { MappedProgram } from '../../engine/code/mapped-program.js';
import { KeptExecutables } from '../../engine/code/kept-executables.js';
import type { Program } from '../../engine/code/program.js';
import { describesCode, recogniseExecutable } from '../../engine/code/read-program.js';
import type { Document } from '../../engine/document/document.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { Editor } from '../core/editor.js';
import { templatesOf } from '../templates/state.js';
import { processorOf } from './state.js';

const keptOf = memoize((document: Document) => new KeptExecutables(document));
const programs = new LatestResult<MappedProgram>();

/** The addresses and symbols of the document as it is now, which need no processor. */
export async function layoutOf(editor: Editor, document: Document, job: Job): Promise<MappedProgram> {
  const warn = (message: string): void => editor.notify(message, 'warning');
  const wanted = appliedTemplates(document)
    .all.map(({ entry, origin }) => ({ template: entry.template, origin }))
    .filter(({ template }) => describesCode(template))
    .reverse();
  if (!wanted.some(({ origin }) => origin === 0n)) {
    const template = await recogniseExecutable(document.content, templatesOf(editor).library, job);
    if (template) wanted.push({ template, origin: 0n });
  }
  const executables = await keptOf(document).current(wanted, warn, job);
  const { content, store, base, addresses } = document;
  const processor = processorOf(document).chosen;
  // Only an image that has gaps, or may have had, is laid out again after each edit.
  const shape = content.gaps().next().done ? content.size : content;
  const inputs = [executables.length, ...executables, shape, store, base, processor];
  return programs.of(
    document,
    inputs,
    () => new MappedProgram(content, executables, { processor, base, addresses }),
  );
}

/** It fails if there is no processor to read the code with. It is the very same while no edit concerns it. */
export async function programOf(editor: Editor, document: Document, job: Job): Promise<Program> {
  const program = await layoutOf(editor, document, job);
  program.checkProcessor();
  return program;
}
