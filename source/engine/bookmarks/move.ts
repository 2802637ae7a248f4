import type { Change } from '../document/change.js';
import type { DocumentEvent } from '../document/document.js';

/** An edit, undo or redo that moves bytes. */
export interface Move {
  readonly change: Change;
  /** The same object for an edit, its undo and its redo. */
  readonly edit: object;
}

/** Undefined for an event that leaves every byte in its place. */
export function moveOf(event: DocumentEvent): Move | undefined {
  if (!('change' in event) || event.change.removed === event.change.inserted) return undefined;
  return { change: event.change, edit: event.kind === 'undo' ? event.undoes : event.change };
}
