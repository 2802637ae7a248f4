import type { Job } from '../../engine/base/job.js';
import { documentState } from '../../engine/document/owned-state.js';
import type { Rope } from '../../engine/document/rope.js';
import type { TemplateEntry } from '../../engine/templates/entry.js';
import { uiState } from '../core/ui-state.js';
import type { FieldTable } from './field-table.js';

interface TemplatesOnScreen {
  /** The tree of fields, which the panel and the structure dialog share. */
  table?: FieldTable;
  /** Parsing has had its share of this frame, and goes on in the next. */
  isFrameTimeSpent?: boolean;
  /** A look at the files of the applied templates is due. */
  isWatchingFiles?: boolean;
}

export const templatesOnScreen = uiState<TemplatesOnScreen>(() => ({}));

interface Recognition {
  /** The best first. */
  entries: readonly TemplateEntry[];
  /** The content that was looked at last. */
  content?: Rope;
  isUnderWay?: boolean;
}

/** The templates that fit a document, as far as that is known. */
export const recognitionOf = documentState<Recognition>(() => ({ entries: [] }));

interface ChecksumWatch {
  /** The content that was verified last, or is being verified, and by what. */
  subject: readonly unknown[];
  job?: Job;
  /** Undefined if they could not be verified. */
  wrong: number | undefined;
  /** The content has just been saved, which deserves a word if a checksum is wrong. */
  isFreshlySaved?: boolean;
}

export const checksumWatchOf = documentState((document) => {
  const watch: ChecksumWatch = { subject: [], wrong: 0 };
  document.events.subscribe(({ kind }) => {
    watch.isFreshlySaved = kind === 'saved';
    if (kind === 'closed') watch.job?.cancel();
  });
  return watch;
});
