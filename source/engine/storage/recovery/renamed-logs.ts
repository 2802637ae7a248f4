// Finds the recovery logs of a file or a disk that was renamed after they were written.
import type { Job } from '../../base/job.js';
import { statusOf, uniqueIdOf } from '../file-status.js';
import { readFirstFrame } from '../state-folder/frames.js';
import { fileKeyOf, changeKeys, type StateFile } from '../state-folder/state-files.js';
import type { Store } from '../stores/store.js';
import { DEVICE_VERSION, withoutChangeTime, type LogFields } from './log-format.js';

function isStillAt(path: string, uniqueId: string | undefined): boolean {
  try {
    return uniqueId !== undefined && uniqueIdOf(statusOf(path)!) === uniqueId;
  } catch {
    return false;
  }
}

/** True if the log is this file's. It goes by more than the inode number, since those are reused. */
function isOfFile(store: Store, { identity = '', uniqueId, version = '' }: LogFields): boolean {
  if (identity !== store.identity && isStillAt(identity, store.uniqueId)) return false;
  if (uniqueId !== undefined) return uniqueId === store.uniqueId;
  const stamps = withoutChangeTime(version);
  return stamps !== version && stamps === withoutChangeTime(store.version!);
}

async function isOfDisk(store: Store, file: StateFile, header: LogFields, job: Job): Promise<boolean> {
  if (header.version !== DEVICE_VERSION || header.size !== String(store.source.size)) return false;
  const log = await (await import('./pending-log.js')).PendingLog.read(file, job);
  try {
    const isKnown =
      log.describesContent || (store.uniqueId !== undefined && store.uniqueId === header.uniqueId);
    return isKnown && (await log.fit(store)) === 'fits';
  } finally {
    log.close();
  }
}

/** Renames those of `logs` that belong to `store`, so that they are found under its present name. */
export async function collectRenamedLogs(store: Store, logs: readonly StateFile[], job: Job): Promise<void> {
  const key = fileKeyOf(store.identity!);
  for (const file of logs) {
    const header = file.keys.includes(key) ? undefined : readFirstFrame<LogFields>(file.path);
    if (!header) continue;
    const isDisk = store.version === DEVICE_VERSION;
    if (isDisk ? await isOfDisk(store, file, header, job) : isOfFile(store, header)) changeKeys(file, [key]);
  }
}
