import type { Job } from '../../engine/base/job.js';
import type { Rope } from '../../engine/document/rope.js';
import { selectedContent } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { awaitWhole } from '../storage/await-stream.js';

/** The selected bytes, or else all that the document shows. */
export async function selectionOrAll({ document, selection }: View, job: Job): Promise<Rope> {
  if (selection) return selectedContent(document.content, selection);
  await awaitWhole(document, job);
  return document.content.slice(document.bounds.start, document.bounds.end);
}
