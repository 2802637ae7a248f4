// What the screen and the page ask of a document's annotations. It loads on every run, so it stays small.
import type { PlacedAnnotations } from '../../engine/annotations/placed.js';
import { attached } from '../../engine/attached.js';
import type { Document } from '../../engine/document/document.js';
import type { Mark } from '../../engine/mark.js';
import type { Range } from '../../engine/range.js';

export interface ShownAnnotations {
  readonly path: string;
  readonly annotations: PlacedAnnotations;
  close(): void;
}

export const annotationSlot = attached<Document, { shown?: ShownAnnotations }>(() => ({}));

export const shownAnnotations = (document: Document): ShownAnnotations | undefined =>
  annotationSlot.existing(document)?.shown;

/** The tags that touch a range. */
export function tagMarks(document: Document, range: Range): Mark[] {
  return shownAnnotations(document)?.annotations.tags.touching(range) ?? [];
}

/** The free text of the blocks that start in a range, each as a mark with no colour on its first byte. */
export function noteMarks(document: Document, range: Range): Mark[] {
  return shownAnnotations(document)?.annotations.notes.touching(range) ?? [];
}

/** Where `annotate` writes unless it is told: the file that is shown, or else one beside the document. */
export function annotationPathOf(document: Document): string | undefined {
  const { identity, name, fixedSizeReason } = document.store;
  const isPlainFile = identity?.startsWith('/') && !fixedSizeReason;
  return shownAnnotations(document)?.path ?? (isPlainFile ? `${name}.ann` : undefined);
}
