import { describeError, HexinkError, type Choice } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { counted } from '../../engine/base/text/format.js';
import type { Document } from '../../engine/document/document.js';
import { PendingLog, type LogFit } from '../../engine/storage/recovery/pending-log.js';
import { takeOver, type StateFile } from '../../engine/storage/state-folder/state-files.js';
import { removeQuietly } from '../../engine/storage/sync-and-cleanup.js';
import type { Editor } from '../core/editor.js';
import { noPendingEdits, pendingLogsOf } from './pending-edits.js';
import { safetyOf } from './state.js';

const OBSTACLES: Record<Exclude<LogFit, 'fits'>, string> = {
  changed: 'the file has changed since',
  shorter: 'the file has changed since, and is shorter',
  unreadable: 'their log is damaged, or from a newer hexink',
};

/** The newest log that fits the file, or else the newest. */
async function bestLog(
  editor: Editor,
  document: Document,
  job: Job,
): Promise<{ log: PendingLog; fit: LogFit }> {
  let newest: { log: PendingLog; fit: LogFit } | undefined;
  for (const file of pendingLogsOf(editor, document)) {
    const log = await PendingLog.read(file, job);
    const fit = await log.fit(document.store);
    if (fit === 'fits') return { log, fit };
    newest ??= { log, fit };
  }
  if (!newest) throw noPendingEdits(document);
  return newest;
}

/** True if the log has a copy of its deleted file, and another file has taken the name. */
const wasDeletedAndReplaced = (log: PendingLog, fit: LogFit): boolean =>
  log.hasBase && (fit === 'changed' || fit === 'shorter');

export function localTime(date: Date): string {
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace('T', ' ');
}

/** The old log goes once its edits are safe elsewhere: in the file, or in this run's own log. */
function removeWhenRedundant(editor: Editor, document: Document, { path }: StateFile): void {
  const log = safetyOf.existing(document)?.log;
  const remove = (): void => {
    removeQuietly(path);
    for (const stop of subscriptions) stop?.();
  };
  const subscriptions = [
    log?.changed.subscribe(() => log.state === 'safe' && remove()),
    document.events.subscribe(({ kind }) => {
      const isDiscarded = editor.frontend.screen && (kind === 'closed' || kind === 'reloaded');
      if (kind === 'saved' || isDiscarded) remove();
    }),
  ];
  log?.flush();
}

export async function recoverEdits(
  editor: Editor,
  document: Document,
  force: boolean,
  job: Job,
): Promise<void> {
  const cannot = `cannot recover the unsaved edits of ${document.name}`;
  const { log, fit } = await bestLog(editor, document, job);
  const overOwnBase = force && wasDeletedAndReplaced(log, fit);
  if (fit !== 'fits' && !overOwnBase && !(force && fit === 'changed')) {
    throw new HexinkError(
      `${cannot}: ${OBSTACLES[fit]}; they stay in ${log.file.path} until --discard-recovery`,
    );
  }
  if (document.modified) throw new HexinkError(`${cannot}: it has new edits; undo them first`);
  try {
    const offset = log.applyTo(document, overOwnBase);
    removeWhenRedundant(editor, document, takeOver(log.file));
    // A script's commands start from the same place with and without --recover.
    if (editor.frontend.screen) editor.views.find((view) => view.document === document)?.jumpTo(offset);
  } catch (error) {
    if (document.modified) document.reload();
    throw new HexinkError(`${cannot}: ${describeError(error)}`);
  }
  safetyOf(document).hasPendingEdits = false;
  const recovered = `Recovered the unsaved edits of ${localTime(log.written)}`;
  if (log.hasGaps) editor.notify(`${recovered}, but some bytes from elsewhere are missing`, 'warning');
  else if (log.isCutShort) editor.notify(`${recovered}, up to where their log is damaged`, 'warning');
  else editor.notify(`${recovered}; save to keep them`);
}

export async function offerRecovery(editor: Editor, document: Document, job: Job): Promise<void> {
  const { log, fit } = await bestLog(editor, document, job);
  safetyOf(document).hasPendingEdits = fit === 'fits';
  const tab = `tab ${editor.documents.indexOf(document) + 1}`;
  const choice = (label: string, command: string): Choice => ({ label, commands: [tab, command] });
  const [discard, later] = [choice('Discard', 'discard-recovery'), { label: 'Keep for later', commands: [] }];
  const found = `${document.name} has unsaved edits from a run that was cut off on ${localTime(log.written)}.`;
  const remark = log.isForDeletedFile(document.store) ? ' The file itself was deleted or renamed.' : '';
  const anyway = wasDeletedAndReplaced(log, fit)
    ? [choice('Recover the deleted file', 'recover --force')]
    : [];
  const obstacle = fit === 'fits' ? remark : ` They cannot be recovered: ${OBSTACLES[fit]}.`;
  const verdict = anyway.length > 0 ? ' Their file was deleted, and this one has taken its name.' : obstacle;
  const others = pendingLogsOf(editor, document).length - 1;
  const caution = others > 0 ? ` Discard also drops those of ${counted(others, 'other run')}.` : '';
  editor.frontend.screen!.ask({
    title: 'Unsaved edits',
    message: found + verdict + caution,
    choices: fit === 'fits' ? [choice('Recover', 'recover'), discard, later] : [later, ...anyway, discard],
  });
}
