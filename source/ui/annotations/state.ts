import type { Problem } from '../../commands/annotations/state.js';
import { documentState } from '../../engine/document/owned-state.js';
import { uiState } from '../core/ui-state.js';

/** The problem with an annotation file that the message line told of last. */
export const reportedProblemOf = uiState<{ problem?: Problem }>(() => ({}));

/** Made when a document is first drawn. It has a message while the notes beside the file are on offer. */
export const offerOf = documentState<{ message?: string }>(() => ({}));
