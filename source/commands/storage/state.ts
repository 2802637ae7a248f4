import { documentState } from '../../engine/document/owned-state.js';
import type { EditLog } from '../../engine/storage/recovery/edit-log.js';
import type { OutsideChange } from '../../engine/storage/sources/outside-change.js';

/** A document's recovery log, and what other programs have done to its file. Only a screen keeps these. */
export interface SafetyState {
  log?: EditLog;
  /** The change that the user has been told of. */
  outside?: OutsideChange;
  /** An earlier run left edits, and the user has not said what becomes of them. */
  hasPendingEdits?: boolean;
  /** The state folder cannot be written. */
  isUnprotected?: boolean;
}

export const safetyOf = documentState<SafetyState>(() => ({}));
