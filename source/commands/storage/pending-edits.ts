// The unsaved edits of a run that was cut off.
import { HexinkError } from '../../engine/base/errors.js';
import { statSync } from '../../engine/base/io/files.js';
import type { Document } from '../../engine/document/document.js';
import { logIdentityOf } from '../../engine/storage/recovery/log-format.js';
import { pendingLogs } from '../../engine/storage/state-folder/log-files.js';
import type { StateFile } from '../../engine/storage/state-folder/state-files.js';
import { removeQuietly } from '../../engine/storage/sync-and-cleanup.js';
import type { Editor } from '../core/editor.js';
import { safetyOf } from './state.js';

/** The newest first. The logs of untitled tabs are offered only on screen. */
export function pendingLogsOf(editor: Editor, { store }: Document): StateFile[] {
  const identity = editor.frontend.screen ? logIdentityOf(store) : store.identity;
  const age = ({ path }: StateFile): number => -(statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  return identity === undefined ? [] : pendingLogs(identity).sort((a, b) => age(a) - age(b));
}

export function noPendingEdits({ name }: Document): HexinkError {
  return new HexinkError(`${name} has no edits to recover`);
}

export function discardPendingEdits(editor: Editor, document: Document): void {
  const logs = pendingLogsOf(editor, document);
  if (logs.length === 0) throw noPendingEdits(document);
  for (const { path } of logs) if (!removeQuietly(path)) throw new HexinkError(`cannot remove ${path}`);
  safetyOf(document).hasPendingEdits = false;
  editor.notify(`Discarded the edits that were left for ${document.name}`);
}

/**
 * Refuses a script's save while there are edits to recover, which would no longer apply afterwards. On screen
 * the user was asked already.
 */
export function checkNoPendingEdits(editor: Editor, document: Document): void {
  if (editor.frontend.screen || editor.policy.recovery || pendingLogsOf(editor, document).length === 0)
    return;
  const cause = `${document.name} has unsaved edits from a run that was cut off`;
  throw new HexinkError(`${cause}; add --recover or --discard-recovery`);
}
