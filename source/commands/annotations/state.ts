// What the screen and the page ask of a document's annotations. It loads on every run, so it stays small.
import type { PlacedAnnotations } from '../../engine/annotations/placed.js';
import { existsSync, statSync } from '../../engine/base/io/files.js';
import type { Mark } from '../../engine/base/mark.js';
import { type Range } from '../../engine/base/range.js';
import type { Document } from '../../engine/document/document.js';
import { documentState } from '../../engine/document/owned-state.js';
import type { Severity } from '../core/frontend.js';

/** More than a line of any window has room for. */
export const MAX_NOTES = 100;

export interface Problem {
  readonly text: string;
  readonly severity: Severity;
}

export interface ShownAnnotations {
  readonly path: string;
  readonly annotations: PlacedAnnotations;
  /** What is wrong with the file as it is now. A screen shows it, and takes it back once it is mended. */
  readonly problem: Problem | undefined;
  close(): void;
}

export const annotationSlot = documentState<{ shown?: ShownAnnotations }>(() => ({}));

export const shownAnnotations = (document: Document): ShownAnnotations | undefined =>
  annotationSlot.existing(document)?.shown;

/** The tags that show in a range, the lowest first. */
export function tagMarks(document: Document, range: Range): Mark[] {
  return shownAnnotations(document)?.annotations.tags.showingIn(range) ?? [];
}

/** The free text of the blocks that start in a range, each as a mark with no colour on its first byte. */
export function noteMarks(document: Document, range: Range): Mark[] {
  return shownAnnotations(document)?.annotations.notes.startingIn(range) ?? [];
}

/** The texts of the tags on a byte, the innermost first, and then that of its block. */
export function notesAt(document: Document, offset: bigint): string[] {
  const annotations = shownAnnotations(document)?.annotations;
  const tags = annotations?.tags.labelsOver(offset, MAX_NOTES) ?? [];
  return [...tags, annotations?.noteOver(offset)].flatMap((text) => text || []);
}

const isPlainFile = ({ store }: Document): boolean =>
  store.identity?.startsWith('/') === true && !store.fixedSizeReason;

/** `NAME.ann` if there is one: beside the name that was opened, or else beside the file that a link leads to. */
export function annotationsBeside(document: Document): string | undefined {
  const { name, identity } = document.store;
  const paths = isPlainFile(document) ? [`${name}.ann`, `${identity}.ann`] : [];
  return paths.find((path) => existsSync(path) && statSync(path, { throwIfNoEntry: false })?.isFile());
}

/** Where `annotate` writes unless it is told: the file that is shown, or else one beside the document. */
export function annotationPathOf(document: Document): string | undefined {
  return shownAnnotations(document)?.path ?? (isPlainFile(document) ? `${document.name}.ann` : undefined);
}
