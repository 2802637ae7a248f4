import { programOf } from '../../commands/code/program-of.js';
import { processorOf } from '../../commands/code/state.js';
import { Job } from '../../engine/base/job.js';
import type { Document } from '../../engine/document/document.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import { messageOf, type Ui } from '../core/ui.js';
import { readingOf, type Reading } from './state.js';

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
