import { type Range } from '../../../engine/base/range.js';
import type { Document } from '../../../engine/document/document.js';
import { Generation } from '../../../engine/document/generation.js';
import { finestParts } from '../../../engine/document/pieces/piece.js';
import { PASTED, pastedBytes } from './state.js';

/** Calls back with each stretch of `range`, counted from its start, that is not as it was last saved. */
export function forEachChanged(
  document: Document,
  range: Range,
  visit: (from: number, to: number) => void,
): void {
  const { mask } = pastedBytes(document);
  if (!document.modified) return;
  const { source } = document.store;
  const saved = source instanceof Generation ? source.latest : source;
  let index = 0;
  for (const { origin, length } of finestParts(document.content.pieces(range))) {
    if (origin !== saved) visit(index, index + Number(length));
    index += Number(length);
  }
  index = 0;
  for (const { origin, length } of mask.pieces(range)) {
    if (origin === PASTED) visit(index, index + Number(length));
    index += Number(length);
  }
}
