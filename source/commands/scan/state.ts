import { documentState } from '../../engine/document/owned-state.js';
import { FindList } from './find-list.js';

/** What the scan dialog lists. It is kept so that reopening the dialog does not scan again. */
export const findListOf = documentState((document) => new FindList(document));
