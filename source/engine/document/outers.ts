import type { Document } from './document.js';

/** The documents that one was opened inside, the nearest first. */
export function outersOf({ store: { outer } }: Document): Document[] {
  return outer ? [outer, ...outersOf(outer)] : [];
}
