import { annotationsBeside, shownAnnotations } from '../../commands/annotations/state.js';
import type { Document } from '../../engine/document/document.js';
import type { Ui } from '../core/ui.js';
import { offerOf } from './state.js';

export const hasOffer = (document: Document): boolean => offerOf.existing(document)?.message !== undefined;

/** Tells once of the notes beside a file. It is a message and a hint, since a question would take the first keys. */
export function offerNotes(ui: Ui): void {
  const { document } = ui.editor.view;
  const isFirst = !offerOf.existing(document);
  const offer = offerOf(document);
  if (shownAnnotations(document)) {
    if (ui.message?.text === offer.message) ui.message = undefined;
    offer.message = undefined;
  } else if (isFirst) {
    const path = annotationsBeside(document);
    offer.message = path && `There are notes in ${path}; ${ui.keyFor('annotations-load')} shows them`;
    if (offer.message && !ui.message) ui.notify(offer.message);
  }
}
