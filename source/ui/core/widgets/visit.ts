import { extentOf, type Selection } from '../../../engine/document/selection.js';
import type { View } from '../../../engine/document/view.js';

/** A look at other places of a view, which leaves no trace once it has ended. */
export class Visit {
  readonly end: () => void;

  constructor(private readonly view: View) {
    const { caret, top, selection, anchor, document } = view;
    const { size } = document;
    this.end = () => {
      view.setCaret(caret);
      view.scrollTo(top);
      // A reload may have taken the selected bytes away.
      [view.selection, view.anchor] = document.size >= size ? [selection, anchor] : [];
    };
  }

  show(place: Selection): void {
    const { view } = this;
    const { start } = extentOf(place);
    view.centreIfHidden(start);
    view.moveTo(start);
    view.selection = place;
  }
}
