import { defineState, type StateOf } from '../base/subject-state.js';
import type { Document } from './document.js';
import type { View } from './view.js';

/** One for each document: made on first use, and dropped after the document's `closed` event. */
export const documentState: <State>(create: (document: Document) => State) => StateOf<Document, State> =
  defineState;

/** One for each view: made on first use, and dropped when its tab or its half of a split is closed. */
export const viewState: <State>(create: (view: View) => State) => StateOf<View, State> = defineState;
