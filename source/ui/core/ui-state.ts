import { defineState, type StateOf } from '../../engine/base/subject-state.js';
import type { Ui } from './ui.js';

/** One for each screen: made on first use, and kept until the screen ends. No command can see it. */
export const uiState: <State>(create: (ui: Ui) => State) => StateOf<Ui, State> = defineState;
