// The unsaved edits of a run that was cut off.
import type { Document } from '../../engine/document/document.js';
import { HexinkError } from '../../engine/errors.js';
import { pendingLogs } from '../../engine/recovery/log-files.js';
import type { Editor } from '../editor.js';

/** A save would make them useless, so a script has to say what becomes of them. On screen the user was asked. */
export function checkNoPendingEdits(editor: Editor, { store, name }: Document): void {
  if (editor.frontend.screen || editor.policy.recovery || !store.identity) return;
  if (pendingLogs(store.identity).length === 0) return;
  throw new HexinkError(
    `${name} has unsaved edits from a run that was cut off; add --recover or --discard-recovery`,
  );
}
