// A stream is read only as far as it is needed. These read what a command is about to need.
import type { Job } from '../../engine/base/job.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { MAX_SIZE, type Range } from '../../engine/base/range.js';
import { addressesFrom, type AddressMap } from '../../engine/document/byte-source.js';
import type { Document } from '../../engine/document/document.js';
import { pendingLoader } from '../../engine/storage/stores/source-options.js';
import type { OffsetSpec, RangeSpec } from '../core/grammar/offset.js';

/** Two sizes larger than any stream. An offset that comes out the same with both does not depend on `end`. */
const TRIAL_ENDS = [MAX_SIZE, MAX_SIZE * 3n] as const;

function withTrialEnds<T>(
  spec: (scope: Parameters<OffsetSpec>[0]) => T,
  addresses: AddressMap,
  caret: bigint,
): T[] {
  return TRIAL_ENDS.map((end) => spec({ bounds: { start: 0n, end }, addresses, caret }));
}

/**
 * A range of a stream whose size is not known yet; `A..` ends at `MAX_SIZE`. Undefined for one that needs
 * the size, such as `end-16..`.
 */
export function rangeOfStream(spec: RangeSpec, base: bigint = 0n): Range | undefined {
  try {
    const [a, b] = withTrialEnds(spec, addressesFrom(base), 0n) as [Range, Range];
    const isOpen = a.end === TRIAL_ENDS[0] && b.end === TRIAL_ENDS[1];
    return a.start === b.start && (a.end === b.end || isOpen) ? a : undefined;
  } catch {
    return undefined;
  }
}

/** Waits for the end of a pipe. Of a stream that may have none, it waits for the first stretch. */
export function awaitEnd({ store }: Document, job: Job): MaybePromise<void> {
  const loader = pendingLoader(store);
  return loader?.waitForSize(loader.mayBeEndless ? loader.step : MAX_SIZE, job);
}

/** Waits for all the bytes that a command may touch. Those of a `--range` came before it was opened. */
export function awaitWhole(document: Document, job: Job): MaybePromise<void> {
  return document.window ? undefined : awaitEnd(document, job);
}

/** How many bytes an offset or a range needs; undefined if that depends on `end`, 0 if it is at fault anyway. */
function bytesNeeded(spec: OffsetSpec | RangeSpec, addresses: AddressMap, caret: bigint): bigint | undefined {
  try {
    const places = withTrialEnds<bigint | Range>(spec, addresses, caret);
    const [a, b] = places.map((place) => (typeof place === 'bigint' ? place + 1n : place.end));
    return a === b ? a : undefined;
  } catch {
    return 0n;
  }
}

/** Runs `next` once the bytes that an offset or a range names have arrived, or the stream has ended. */
export function whenArrived<T>(
  document: Document,
  spec: OffsetSpec | RangeSpec,
  caret: bigint,
  job: Job,
  next: () => MaybePromise<T>,
): MaybePromise<T> {
  const loader = pendingLoader(document.store);
  if (!loader || document.window) return next();
  const end = bytesNeeded(spec, document.addresses, caret);
  if (end === undefined) return andThen(awaitEnd(document, job), next);
  const missing = end - document.size;
  return missing > 0n ? loader.waitForSize(document.store.source.size + missing, job).then(next) : next();
}
