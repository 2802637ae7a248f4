import { documentState } from '../../engine/document/owned-state.js';
import type { EditLog } from '../../engine/storage/recovery/edit-log.js';
import type { OutsideChange } from '../../engine/storage/sources/outside-change.js';

/** What is known about the safety of a document on screen. */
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
