import { join } from 'node:path';
import { stateFolder } from '../../base/io/folders.js';
import { writeAt } from '../positional-io.js';
import { removeQuietly } from '../sync-and-cleanup.js';
import { closeSync, fstatSync, openSync } from '../system-calls.js';
import { encodeFrame, readFrame } from './frames.js';
import { isAlive } from './owner.js';
import { createStateFile, findStateFiles, fileKeyOf, stateFilesIn, type StateFile } from './state-files.js';

export const recoveryFolder = (): string => join(stateFolder(), 'recovery');

/** `log`: unsaved edits. `open`: an empty mark that an editor has the file open. */
export function recoveryFiles(identity: string, kind: 'log' | 'open'): StateFile[] {
  return findStateFiles(recoveryFolder(), [fileKeyOf(identity)]).filter((file) => file.kind === kind);
}

export function createRecoveryFile(
  identity: string,
  kind: 'log' | 'open',
): ReturnType<typeof createStateFile> {
  return createStateFile(recoveryFolder(), [fileKeyOf(identity)], kind);
}

/** The logs of runs that were cut off. */
export function pendingLogs(identity: string): StateFile[] {
  return recoveryFiles(identity, 'log').filter(({ owner }) => !isAlive(owner));
}

export function allPendingLogs(): StateFile[] {
  return stateFilesIn(recoveryFolder()).filter(({ kind, owner }) => kind === 'log' && !isAlive(owner));
}

export function removeLogsOf(identity: string, owner: string): void {
  for (const log of recoveryFiles(identity, 'log')) if (log.owner === owner) removeQuietly(log.path);
}

/**
 * A rollback restores a file's bytes but not its time stamps. This adds the new version to the logs that had the
 * old one, so that they still apply.
 */
export function updateVersionInLogs(
  identity: string,
  before: string | undefined,
  now: string | undefined,
): void {
  if (before === now) return;
  for (const { path } of pendingLogs(identity)) {
    const descriptor = openSync(path, 'r+');
    try {
      const { size } = fstatSync(descriptor, { bigint: true });
      let [end, restsOnIt] = [0n, false];
      for (let frame; (frame = readFrame<{ version?: string }>(descriptor, end, size)); end = frame.end) {
        restsOnIt ||= frame.fields.version === before;
      }
      if (restsOnIt) writeAt(descriptor, end, encodeFrame({ version: now }));
    } finally {
      closeSync(descriptor);
    }
  }
}
