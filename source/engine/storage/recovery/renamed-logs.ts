// Logs that were filed under a name which their file or disk no longer has.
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

/** An inode number alone proves nothing, as it is given out again. */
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

/** Files those of `logs` that belong to `store` under the name that it has now. */
export async function collectRenamedLogs(store: Store, logs: readonly StateFile[], job: Job): Promise<void> {
  const key = fileKeyOf(store.identity!);
  for (const file of logs) {
    const header = file.keys.includes(key) ? undefined : readFirstFrame<LogFields>(file.path);
    if (!header) continue;
    const isDisk = store.version === DEVICE_VERSION;
    if (isDisk ? await isOfDisk(store, file, header, job) : isOfFile(store, header)) changeKeys(file, [key]);
  }
}
