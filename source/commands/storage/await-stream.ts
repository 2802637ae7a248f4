// A stream is read only as far as it is needed. These read what a command is about to need.
import { after, type Eventually } from '../../engine/base/eventually.js';
import type { Job } from '../../engine/base/job.js';
import { MAX_SIZE, type Range } from '../../engine/base/range.js';
import { addressesFrom, type AddressMap } from '../../engine/document/byte-source.js';
import type { Document } from '../../engine/document/document.js';
import { pendingArrival } from '../../engine/storage/stores/source-options.js';
import type { OffsetSpec, RangeSpec } from '../core/grammar/offset.js';

/** Two sizes that no stream reaches. What comes out the same with both does not depend on `end`. */
const TRIAL_ENDS = [MAX_SIZE, MAX_SIZE * 3n] as const;

function trials<T>(spec: (scope: Parameters<OffsetSpec>[0]) => T, addresses: AddressMap, caret: bigint): T[] {
  return TRIAL_ENDS.map((end) => spec({ bounds: { start: 0n, end }, addresses, caret }));
}

/**
 * A range of a stream whose size is not known yet; `A..` ends at `MAX_SIZE`. Undefined for one that needs
 * the size, such as `end-16..`.
 */
export function rangeOfStream(spec: RangeSpec, base: bigint = 0n): Range | undefined {
  try {
    const [a, b] = trials(spec, addressesFrom(base), 0n) as [Range, Range];
    const isOpen = a.end === TRIAL_ENDS[0] && b.end === TRIAL_ENDS[1];
    return a.start === b.start && (a.end === b.end || isOpen) ? a : undefined;
  } catch {
    return undefined;
  }
}

/** Waits for the end of a pipe. Of a stream that may have none, it waits for the first stretch. */
export function awaitEnd({ store }: Document, job: Job): Eventually<void> {
  const arrival = pendingArrival(store);
  return arrival?.reach(arrival.mayBeEndless ? arrival.step : MAX_SIZE, job);
}

/** Waits for all the bytes that a command may touch. Those of a `--range` came before it was opened. */
export function awaitWhole(document: Document, job: Job): Eventually<void> {
  return document.window ? undefined : awaitEnd(document, job);
}

/** How many bytes an offset or a range needs; undefined if that depends on `end`, 0 if it is at fault anyway. */
function extentOf(spec: OffsetSpec | RangeSpec, addresses: AddressMap, caret: bigint): bigint | undefined {
  try {
    const places = trials<bigint | Range>(spec, addresses, caret);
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
  next: () => Eventually<T>,
): Eventually<T> {
  const arrival = pendingArrival(document.store);
  if (!arrival || document.window) return next();
  const end = extentOf(spec, document.addresses, caret);
  if (end === undefined) return after(awaitEnd(document, job), next);
  const missing = end - document.size;
  return missing > 0n ? arrival.reach(document.store.source.size + missing, job).then(next) : next();
}
