import { dirname } from 'node:path';
import { describeError, errorCode, wrapError, HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import type { MaybePromise } from '../../base/maybe-promise.js';
import type { Range } from '../../base/range.js';
import { formatSize } from '../../base/text/format.js';
import { Generation } from '../../document/generation.js';
import { Literal } from '../../document/pieces/literal.js';
import type { Origin } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';
import { freeSpace, isDiskFull } from '../file-status.js';
import { FileSource } from '../sources/file-source.js';
import { KeptDescriptor } from '../sources/kept-descriptor.js';
import { syncFile, syncFolder } from '../sync-and-cleanup.js';
import { findChanges, joinedWithin } from './changed-ranges.js';
import { fingerprint } from './fingerprint.js';
import { Journal, overlay, type JournalHeader } from './journal.js';
import { repairInterruptedSave } from './repair.js';
import { rollBack, writeForward } from './replay.js';
import { SaveLock } from './save-lock.js';
import type { SaveTarget } from './save-target.js';

/** Old bytes up to this length stay in memory, which spares a descriptor for each small save. */
const KEPT_IN_MEMORY = 64n * 1024n;
const FEW_RANGES = 64;
const SECTOR = 512n;

export interface InPlaceOptions {
  readonly noJournal?: boolean;
  /** The changed ranges, if the caller has found them already. */
  readonly ranges?: readonly Range[];
  /** What the caller has just learnt of the target, which a slow one is then not asked again. */
  readonly before?: Pick<JournalHeader, 'version' | 'fingerprint'>;
  /** Runs after the journal is written and before the target is, and may throw to stop the save. */
  readonly beforeWriting?: () => MaybePromise<void>;
}

/** The journal could not be written. The target is untouched. */
export class NoJournal extends HexinkError {
  constructor(
    { name }: SaveTarget,
    ranges: readonly Range[],
    problem: string,
    /** True if no folder for journals is writable, as opposed to one being full. */
    readonly hasNoPlace: boolean = false,
  ) {
    const cause = `cannot save ${name}: its journal of ${formatSize(Journal.sizeFor(ranges))} ${problem}`;
    super(`${cause}; save --no-journal does without, giving up crash safety and undo`, [
      { label: 'Cancel', commands: [] },
      { label: 'Save without a journal', commands: ['save --no-journal'] },
    ]);
  }
}

/** False for a write within one sector, which a crash cannot leave half done. */
function canTear([before, after]: readonly [Rope, Rope], ranges: readonly Range[]): boolean {
  const [first, second] = ranges;
  if (!first || second || before.size !== after.size) return true;
  return first.start / SECTOR !== (first.end - 1n) / SECTOR;
}

async function writeJournal(
  lock: SaveLock,
  target: SaveTarget,
  sides: readonly [Rope, Rope],
  ranges: readonly Range[],
  known: InPlaceOptions['before'],
  job: Job,
): Promise<Journal> {
  const folder = dirname(lock.path);
  const free = target.sparse ? undefined : freeSpace(folder);
  if (free !== undefined && free < Journal.sizeFor(ranges)) {
    throw new NoJournal(target, ranges, `does not fit in ${folder} (${formatSize(free)} of free space)`);
  }
  const { identity } = target;
  const header = {
    identity,
    uniqueId: target.uniqueId,
    version: known?.version ?? (await target.currentVersion?.()),
    fingerprint:
      identity && (target.isDisk || canTear(sides, ranges))
        ? (known?.fingerprint ?? (await fingerprint(sides[0])))
        : undefined,
    oldSize: sides[0].size,
    newSize: sides[1].size,
    ranges,
  };
  try {
    const journal = await Journal.write(lock.descriptor, header, sides, job, target.slow);
    if (identity) {
      await syncFile(lock.descriptor);
      await syncFolder(folder);
    }
    return journal;
  } catch (error) {
    if (!errorCode(error)) throw error;
    const cause = isDiskFull(error) ? 'does not fit in' : 'cannot be written to';
    throw new NoJournal(target, ranges, `${cause} ${folder} (${describeError(error)})`);
  }
}

function lockWithJournal(target: SaveTarget, ranges: readonly Range[]): SaveLock {
  try {
    const lock = new SaveLock(target, 'journal');
    if (!target.identity) lock.release();
    return lock;
  } catch (error) {
    if (error instanceof HexinkError) throw error;
    throw new NoJournal(target, ranges, `cannot be made (${describeError(error)})`, !isDiskFull(error));
  }
}

function oldBytesOf(journal: Journal, kept: KeptDescriptor): [origin: Origin, start: bigint] {
  const file = new FileSource(kept, journal.start + journal.total);
  if (journal.total > KEPT_IN_MEMORY) return [file, journal.start];
  const bytes = new Uint8Array(Number(journal.total));
  file.read(journal.start, bytes);
  return [new Literal(bytes), 0n];
}

async function undoFailedSave(
  target: SaveTarget,
  journal: Journal,
  lock: SaveLock,
  cause: unknown,
): Promise<void> {
  try {
    await rollBack(target, journal);
  } catch {
    lock.abandon();
    const outlook = target.identity ? '; the next save or open restores it from its journal' : '';
    throw new HexinkError(
      `cannot save ${target.name}: ${describeError(cause)}. It may be half-written${outlook}`,
    );
  }
}

/**
 * Makes a target hold `content` by writing only what changed, and returns its new generation. `source` is
 * any of its generations; they all keep their bytes.
 *
 * 1. Write the old and the new bytes of the changed ranges to a journal, and sync it.
 * 2. Lay the old bytes over the current generation.
 * 3. Copy the new bytes from the journal to the target, and sync it. On failure, copy the old ones back.
 * 4. Remove the journal's name.
 */
export async function saveInPlace(
  target: SaveTarget,
  source: Generation,
  content: Rope,
  options: InPlaceOptions,
  job: Job,
): Promise<Generation> {
  const isRepaired = await repairInterruptedSave(target, { job });
  if (isRepaired) source.markChangedOutside(await target.currentSize());
  const current = source.latest;
  const changed = options.ranges ?? (await findChanges(current, content, job)).ranges;
  const ranges = changed.length > FEW_RANGES ? joinedWithin(changed, target.cheapGap) : changed;
  if (ranges.length === 0 && content.size === current.size) return current;
  if (options.noJournal) {
    const { saveUnjournalled } = await import('./unjournalled.js');
    return saveUnjournalled(target, current, content, { ...options, ranges }, job);
  }

  const lock = lockWithJournal(target, ranges);
  const next = new Generation(current.reader, content.size);
  const kept = new KeptDescriptor(lock.descriptor, lock.path);
  let journal: Journal;
  try {
    journal = await writeJournal(
      lock,
      target,
      [Rope.over(current), content],
      ranges,
      isRepaired ? undefined : options.before,
      job,
    );
    await options.beforeWriting?.();
    current.supersede(next, overlay(next, current.size, ranges, ...oldBytesOf(journal, kept)));
  } catch (error) {
    lock.release();
    kept.close();
    throw wrapError(`cannot save ${target.name}`, error);
  }
  try {
    await writeForward(target, journal, job);
  } catch (error) {
    await undoFailedSave(target, journal, lock, error);
    current.reinstate();
    lock.release();
    kept.close();
    throw wrapError(`cannot save ${target.name}`, error);
  }
  lock.releaseAfterSave();
  if (journal.total > KEPT_IN_MEMORY) kept.release();
  else kept.close();
  return next;
}
