import { programOf } from '../../commands/code/program-of.js';
import { processorOf } from '../../commands/code/state.js';
import { Job } from '../../engine/base/job.js';
import type { Program } from '../../engine/code/program.js';
import type { Document } from '../../engine/document/document.js';
import { documentState } from '../../engine/document/owned-state.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import { messageOf, type Ui } from '../core/ui.js';

/** A program and the size of the content that it was read for, or why there is none. */
type ShownProgram = { readonly program: Program; readonly size: bigint } | { readonly failure: string };

interface Reading {
  inputs?: readonly unknown[];
  job?: Job;
  /** Settles when the reading under way has ended. */
  pending?: Promise<void>;
  latest?: ShownProgram;
}

const readingOf = documentState((document) => {
  const reading: Reading = {};
  document.events.subscribe(({ kind }) => kind === 'closed' && reading.job?.cancel());
  return reading;
});

async function read(reading: Reading, document: Document, ui: Ui): Promise<void> {
  const { size } = document.content;
  reading.job = new Job();
  try {
    reading.latest = { program: await programOf(ui.editor, document, reading.job), size };
  } catch (error) {
    reading.latest = { failure: messageOf(error) };
  }
  reading.job = reading.pending = undefined;
  ui.refresh();
}

/** Never waits. After a change `latest` stays until the new one is read, and then it asks for a frame. */
export function readingOfProgram(document: Document, ui: Ui): Readonly<Reading> {
  const reading = readingOf(document);
  const { all } = appliedTemplates(document);
  const inputs = [document.content, document.base, processorOf(document).chosen, all.length, ...all];
  if (!reading.job && inputs.some((input, index) => input !== reading.inputs?.[index])) {
    reading.inputs = inputs;
    reading.pending = read(reading, document, ui);
  }
  return reading;
}
