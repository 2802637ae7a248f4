import { documentState } from '../document/owned-state.js';
import { AppliedTemplates } from './applied.js';

export const appliedTemplates = documentState((document) => new AppliedTemplates(document));
