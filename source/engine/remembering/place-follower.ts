import type { Change } from '../document/change.js';
import type { DocumentEvent } from '../document/document.js';

/** Carries offsets between a document and its file, across the edits that moved bytes. */
export class PlaceFollower {
  private changes: Change[] = [];
  /** How many of the changes the file has. */
  private saved = 0;

  follow(event: DocumentEvent): void {
    if (event.kind === 'saved') this.saved = this.changes.length;
    else if (event.kind === 'reloaded') this.changes.length = this.saved;
    else if (!('change' in event) || event.change.removed === event.change.inserted) return;
    // Going through an edit and its undoing would lose an offset among the removed bytes.
    else if (
      event.kind === 'undo' &&
      this.changes.length > this.saved &&
      this.changes.at(-1) === event.undoes
    )
      this.changes.pop();
    else this.changes.push(event.change);
  }

  /** Where a byte of the file as it was opened is now. */
  sinceOpening(offset: bigint): bigint {
    return this.changes.reduce((at, change) => change.map(at, 'after'), offset);
  }

  /** Where a byte of the document lies in the file as it is saved. */
  inSavedFile(offset: bigint): bigint {
    return this.changes
      .slice(this.saved)
      .reduceRight((at, change) => change.inverse().map(at, 'after'), offset);
  }
}
