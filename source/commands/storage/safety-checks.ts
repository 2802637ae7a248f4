// The checks made on opening a document: write protection, other editors, and edits left by a crashed run.
import { describeError } from '../../engine/base/errors.js';
import type { Document } from '../../engine/document/document.js';
import { allPendingLogs, recoveryFiles } from '../../engine/storage/state-folder/log-files.js';
import { isAlive, processOf, thisOwner } from '../../engine/storage/state-folder/owner.js';
import { removeQuietly } from '../../engine/storage/sync-and-cleanup.js';
import type { Editor } from '../core/editor.js';
import { discardPendingEdits, noPendingEdits, pendingLogsOf } from './pending-edits.js';

/** An edit that could not be saved is refused when it is made, unless the result goes elsewhere. */
function lockIfProtected({ result }: Editor, document: Document): void {
  const cause =
    document.readOnly || result?.document === document ? undefined : document.store.writeProtection;
  if (!cause) return;
  document.readOnly = true;
  document.lockReason = `${document.name} is read-only (${cause}); to edit a copy, use "read-only off" or -o`;
}

function warnOfOtherEditors(editor: Editor, { store, name, readOnlyReason }: Document): void {
  if (!store.identity || readOnlyReason) return;
  for (const { owner, path } of recoveryFiles(store.identity, 'open')) {
    if (!isAlive(owner)) removeQuietly(path);
    else if (owner !== thisOwner())
      editor.notify(
        `${name} is already open for editing in another hexink (process ${processOf(owner)})`,
        'warning',
      );
  }
}

async function dealWithPendingEdits(editor: Editor, document: Document): Promise<void> {
  const { policy, frontend } = editor;
  if (policy.recovery === 'discard') return discardPendingEdits(editor, document);
  if (!policy.recovery && (!frontend.screen || document.readOnlyReason)) {
    if (frontend.screen)
      editor.notify(`${document.name} has unsaved edits to recover; open it for editing`, 'warning');
    return;
  }
  const { offerRecovery, recoverEdits } = await import('./recover.js');
  try {
    await editor.perform('recover', (job) =>
      policy.recovery ? recoverEdits(editor, document, false, job) : offerRecovery(editor, document, job),
    );
  } catch (error) {
    if (!frontend.screen) throw error;
    editor.notify(describeError(error), 'error');
  }
}

async function collectLogs(editor: Editor, { store }: Document): Promise<void> {
  const logs = store.identity && store.version !== undefined ? allPendingLogs() : [];
  if (logs.length === 0) return;
  const { collectRenamedLogs } = await import('../../engine/storage/recovery/renamed-logs.js');
  await editor.perform('recover', (job) => collectRenamedLogs(store, logs, job));
}

function warnOfNothingToRecover(editor: Editor, document: Document): void {
  if (editor.policy.recovery !== 'recover' || document !== editor.documents[0]) return;
  const hint = allPendingLogs().length > 0 ? '; "orphans" lists those of other files' : '';
  editor.notify(`${noPendingEdits(document).message}${hint}`, 'warning');
}

export async function runSafetyChecks(editor: Editor, document: Document): Promise<void> {
  lockIfProtected(editor, document);
  warnOfOtherEditors(editor, document);
  if (editor.frontend.screen) (await import('./document-monitor.js')).monitorDocument(editor, document);
  await collectLogs(editor, document);
  if (pendingLogsOf(editor, document).length > 0) await dealWithPendingEdits(editor, document);
  else warnOfNothingToRecover(editor, document);
}
