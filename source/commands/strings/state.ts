import { documentState } from '../../engine/document/owned-state.js';
import { RunList } from './run-list.js';

/** What the strings dialog lists. It is kept so that reopening the dialog does not search again. */
export const runListOf = documentState((document) => new RunList(document));
