import type { Document } from './document.js';

/** The documents that one was opened inside, the nearest first. */
export function outersOf({ store: { outer } }: Document): Document[] {
  return outer ? [outer, ...outersOf(outer)] : [];
}

/** Those of the documents that were opened inside this one, at any depth. */
export const insideOf = (outer: Document, documents: readonly Document[]): Document[] =>
  documents.filter((document) => outersOf(document).includes(outer));
