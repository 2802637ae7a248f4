import { HexinkError } from '../base/errors.js';
import { lengthOf, rangeAt, type Range } from '../base/range.js';
import { counted } from '../base/text/format.js';
import { Splice } from '../document/change.js';
import type { Document } from '../document/document.js';
import { Repeat } from '../document/pieces/repeat.js';
import { Rope } from '../document/rope.js';
import { extentOf, mergeRanges, selectionSize, spansOf, type Selection } from '../document/selection.js';
import { withOriginalIn, withZerosIn } from './gaps.js';
import { Layer } from './layer.js';
import type { Operation } from './operation.js';
import type { RandomBytes } from './random-bytes.js';
import { Fill, Operate, type Transform } from './transform.js';

/** Up to this many rows are changed one by one, so that the bytes between them are not even read. */
const FEW_ROWS = 64n;
/** Each row that is filled in a gap becomes a stretch of data of its own. */
const ROWS_OVER_GAPS = 65_536n;

/** A fill or an operation, ready for any selection. */
export interface Modification {
  readonly transform: Transform;
  /** Of each span or row, a tail that does not fill this many bytes stays as it is. */
  readonly step: number;
  /** A fill puts data into gaps. An operation leaves them, and each element that touches one. */
  readonly fillsGaps: boolean;
}

/** New bytes for a place. Making them reads nothing. */
export interface Overwrite {
  readonly offset: bigint;
  readonly bytes: Rope;
}

/** With `whole`, a last repeat that would be cut short is left out. */
export function patternFill(pattern: Uint8Array, whole: boolean): Modification {
  return { transform: new Fill(new Repeat(pattern)), step: whole ? pattern.length : 1, fillsGaps: true };
}

export function randomFill(source: RandomBytes): Modification {
  return { transform: new Fill(source), step: 1, fillsGaps: true };
}

export function elementwise(operation: Operation): Modification {
  if (operation.name === 'assign') return { ...patternFill(operation.operand, true), fillsGaps: false };
  return { transform: new Operate(operation), step: operation.type.size, fillsGaps: false };
}

export interface Plan {
  readonly overwrites: Overwrite[];
  /** Selected bytes that are too few for a last element or repeat. */
  leftOut: bigint;
  /** Selected bytes of data that stay because their element touches a gap. */
  besideGaps: bigint;
  /** Selected bytes that lie in gaps which stay. */
  inGaps: bigint;
}

/** Adds the first `columns` of every `stride` bytes of `input` to the plan, less each element that touches a gap. */
function planLayer(
  plan: Plan,
  offset: bigint,
  input: Rope,
  { transform, step }: Modification,
  columns: bigint,
  stride: bigint,
): void {
  const gaps = [...input.gaps()];
  const layer = new Layer(withZerosIn(input, gaps), transform, columns, stride);
  const selectedIn = (ranges: readonly Range[]): bigint =>
    ranges.reduce((sum, { start, end }) => sum + layer.selectedBefore(end) - layer.selectedBefore(start), 0n);
  const kept = mergeRanges(gaps.map((gap) => layer.widen(gap, step)));
  plan.inGaps += selectedIn(gaps);
  plan.besideGaps += selectedIn(kept) - selectedIn(gaps);
  plan.overwrites.push({ offset, bytes: withOriginalIn(kept, input, Rope.over(layer)) });
}

/** What the modification comes to on this content. */
export function planModification(content: Rope, selection: Selection, modification: Modification): Plan {
  const { transform, step, fillsGaps } = modification;
  const inSteps = (length: bigint): bigint => length - (length % BigInt(step));
  const hasGaps = (range: Range): boolean => !content.gaps(range).next().done;
  const plan: Plan = { overwrites: [], leftOut: selectionSize(selection), besideGaps: 0n, inGaps: 0n };
  if (selection.kind === 'block' && selection.rows > FEW_ROWS) {
    const columns = inSteps(selection.columns);
    if (columns === 0n) return plan;
    const extent = extentOf({ ...selection, columns });
    if (!fillsGaps || !hasGaps(extent)) {
      plan.leftOut -= columns * selection.rows;
      planLayer(
        plan,
        extent.start,
        content.slice(extent.start, extent.end),
        modification,
        columns,
        selection.stride,
      );
      return plan;
    }
    if (selection.rows > ROWS_OVER_GAPS)
      throw new HexinkError(
        `a rectangle over gaps can be filled ${counted(ROWS_OVER_GAPS, 'row')} at a time`,
      );
  }
  let done = 0n;
  for (const span of spansOf(selection)) {
    const length = inSteps(lengthOf(span));
    if (length === 0n) continue;
    const range = rangeAt(span.start, length);
    if (transform instanceof Fill && (fillsGaps || !hasGaps(range))) {
      const bytes = Rope.over(transform.source, transform.source instanceof Repeat ? 0n : done, length);
      plan.overwrites.push({ offset: range.start, bytes });
    } else planLayer(plan, range.start, content.slice(range.start, range.end), modification, length, length);
    done += length;
  }
  plan.leftOut -= done;
  return plan;
}

/** Makes all the overwrites as one undo step, or none of them. */
export function applyOverwrites(document: Document, overwrites: readonly Overwrite[]): void {
  for (const { offset, bytes } of overwrites) {
    document.store.checkEdit?.(new Splice(offset, bytes.size, bytes.size));
  }
  const group = {};
  for (const { offset, bytes } of overwrites) document.overwrite(offset, bytes, group);
}
