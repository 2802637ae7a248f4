// Compares a target with the journal of an interrupted save, and rolls it back if it is half-written.
import { HexinkError } from '../../base/errors.js';
import { Job } from '../../base/job.js';
import { Generation } from '../../document/generation.js';
import { FileSource } from '../sources/file-source.js';
import { removeLogsOf, updateVersionInLogs } from '../state-folder/log-files.js';
import { takeOver, type StateFile } from '../state-folder/state-files.js';
import { removeQuietly } from '../sync-and-cleanup.js';
import { closeSync, openSync, renameSync } from '../system-calls.js';
import { fingerprint } from './fingerprint.js';
import { hasNameOf, matchJournal, markAsUnrelated, type JournalMatch } from './journal-match.js';
import { Journal, overlay } from './journal.js';
import type { RepairOptions } from './repair.js';
import { rollBack } from './replay.js';
import { hasFailedHere } from './save-lock.js';
import type { SaveTarget } from './save-target.js';
import { stepReader } from './step-reader.js';

/** `torn`: half-written. `foreign`: it holds bytes that are neither the journal's old ones nor its new ones. */
type Condition = 'old' | 'new' | 'torn' | 'foreign';

/** Judges by content alone, since time stamps cannot be trusted after a crash. */
async function conditionOf(target: SaveTarget, journal: Journal, job: Job): Promise<Condition> {
  const { oldSize, newSize, ranges, fingerprint: expected } = journal.header;
  const size = await target.currentSize();
  if (size !== oldSize && size !== newSize) return 'foreign';
  const saved = new FileSource(journal.descriptor, journal.start + journal.total);
  const restored = overlay(new Generation(target, size), oldSize, ranges, saved, journal.start);
  if (expected !== undefined && expected !== (await fingerprint(restored))) return 'foreign';

  let [isOld, isNew] = [size === oldSize, size === newSize];
  const next = stepReader(target, size, ranges, target.slow);
  for (const step of journal.steps()) {
    await job.checkpoint(step.done, journal.total);
    const present = await next();
    if (present.length === 0) break;
    const matches = (side: Buffer): boolean => present.compare(side, 0, present.length) === 0;
    const [asBefore, asAfter] = [matches(step.before), matches(step.after)];
    const isForeign = (byte: number, at: number): boolean =>
      byte !== step.before[at] && byte !== step.after[at];
    if (!asBefore && !asAfter && present.some(isForeign)) return 'foreign';
    isOld &&= asBefore;
    isNew &&= asAfter;
  }
  return isNew ? 'new' : isOld ? 'old' : 'torn';
}

function setAside(lockFile: StateFile, problem: string, { readOnly, warn }: RepairOptions): void {
  const path = readOnly ? lockFile.path : `${lockFile.path}.unused`;
  if (!readOnly) renameSync(lockFile.path, path);
  warn?.(`${problem}; nothing was restored, and the journal is kept as ${path}`);
}

async function repairWith(
  target: SaveTarget,
  lockFile: StateFile,
  descriptor: number,
  match: JournalMatch,
  options: RepairOptions,
): Promise<boolean> {
  const { readOnly, warn, job = new Job() } = options;
  const cutOff = `a save of ${target.name} was cut off`;
  const journal = await Journal.read(descriptor, job);
  if (journal === 'unusable') {
    if (match !== 'own') return false;
    setAside(lockFile, `${cutOff} and may be half-written, but its journal cannot be read`, options);
    return false;
  }
  const found = journal === 'unsealed' ? 'old' : await conditionOf(target, journal, job);
  // This process saw that save fail, so what looks complete may never have reached the disk.
  const condition = found === 'new' && hasFailedHere(lockFile) ? 'torn' : found;
  if (condition === 'foreign' && target.isDisk) {
    // The disk that it belongs to may yet be plugged in.
    if (match === 'own' || hasNameOf(target, lockFile))
      warn?.(
        `${cutOff}, but this is another disk or has changed since; nothing was restored, and "orphans" lists the journal`,
      );
    return false;
  }
  if (match === 'possible' && condition !== 'torn') {
    if (readOnly) return false;
    if (condition === 'foreign')
      warn?.(
        `${cutOff}, but the file has been replaced since; nothing was restored, and "orphans" lists the journal`,
      );
    markAsUnrelated(target, lockFile);
    return false;
  }
  if (condition === 'foreign') {
    // Found by inode alone, it may be the journal of a file that had this number before.
    const isSame =
      journal !== 'unsealed' && journal.header.uniqueId !== undefined && target.uniqueId !== undefined;
    if (isSame || hasNameOf(target, lockFile))
      setAside(lockFile, `${cutOff}, but the file has changed since`, options);
    return false;
  }
  if (readOnly) {
    if (condition !== 'torn') return false;
    throw new HexinkError(
      `${target.name} is torn: an interrupted save left it half-written; open it for editing to restore it`,
    );
  }
  const { path } = takeOver(lockFile);
  if (journal !== 'unsealed') {
    const { identity, version } = journal.header;
    if (condition === 'torn') await rollBack(target, journal);
    else await target.sync();
    if (condition === 'new') removeLogsOf(identity!, lockFile.owner);
    else updateVersionInLogs(identity!, version, await target.currentVersion?.());
  }
  removeQuietly(path);
  const outcomes = {
    old: 'before it changed anything; removed its journal',
    new: 'after it had written everything; kept the new content',
    torn: 'half-way; rolled back and restored the old content from its journal',
  };
  warn?.(`a save of ${target.name} was interrupted ${outcomes[condition]}`);
  return journal !== 'unsealed';
}

/** Acts on the journal of an interrupted save. True if that save may have written to the target. */
export async function repairFromJournal(
  target: SaveTarget,
  lockFile: StateFile,
  options: RepairOptions,
): Promise<boolean> {
  const match = await matchJournal(target, lockFile);
  if (match === 'none') return false;
  const descriptor = openSync(lockFile.path, 'r');
  try {
    return await repairWith(target, lockFile, descriptor, match, options);
  } finally {
    closeSync(descriptor);
  }
}
