import type { Problem } from '../../commands/annotations/state.js';
import { uiState } from '../core/ui-state.js';

/** The problem with an annotation file that the message line told of last. */
export const reportedProblemOf = uiState<{ problem?: Problem }>(() => ({}));
