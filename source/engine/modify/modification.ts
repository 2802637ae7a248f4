import { Splice } from '../document/change.js';
import type { Document } from '../document/document.js';
import { extentOf, selectionSize, spansOf, type Selection } from '../document/selection.js';
import { Repeat } from '../pieces/repeat.js';
import { lengthOf } from '../range.js';
import { Rope } from '../rope/rope.js';
import { Layer } from './layer.js';
import type { Operation } from './operation.js';
import type { RandomBytes } from './random-bytes.js';
import { Fill, Operate, type Transform } from './transform.js';

/** Up to this many rows are changed one by one, so that the bytes between them are not even read. */
const FEW_ROWS = 64n;

/** A fill or an operation, ready for any selection. */
export interface Modification {
  readonly transform: Transform;
  /** Of each span or row, a tail that does not fill this many bytes stays as it is. */
  readonly step: number;
}

/** New bytes for a place. Making them reads nothing. */
export interface Overwrite {
  readonly offset: bigint;
  readonly bytes: Rope;
}

/** With `whole`, a last repeat that would be cut short is left out. */
export function patternFill(pattern: Uint8Array, whole: boolean): Modification {
  return { transform: new Fill(new Repeat(pattern)), step: whole ? pattern.length : 1 };
}

export function randomFill(source: RandomBytes): Modification {
  return { transform: new Fill(source), step: 1 };
}

export function elementwise(operation: Operation): Modification {
  if (operation.name === 'assign') return patternFill(operation.operand, true);
  return { transform: new Operate(operation), step: operation.type.size };
}

/** What the modification comes to on this content, and how many selected bytes it leaves out as tails. */
export function planModification(
  content: Rope,
  selection: Selection,
  { transform, step }: Modification,
): { overwrites: Overwrite[]; leftOut: bigint } {
  const inSteps = (length: bigint): bigint => length - (length % BigInt(step));
  if (selection.kind === 'block' && selection.rows > FEW_ROWS) {
    const columns = inSteps(selection.columns);
    const leftOut = (selection.columns - columns) * selection.rows;
    if (columns === 0n) return { overwrites: [], leftOut };
    const { start, end } = extentOf({ ...selection, columns });
    const layer = new Layer(content.slice(start, end), transform, columns, selection.stride);
    return { overwrites: [{ offset: start, bytes: Rope.over(layer) }], leftOut };
  }
  const overwrites: Overwrite[] = [];
  let done = 0n;
  for (const span of spansOf(selection)) {
    const length = inSteps(lengthOf(span));
    if (length === 0n) continue;
    const bytes =
      transform instanceof Fill
        ? Rope.over(transform.source, transform.source instanceof Repeat ? 0n : done, length)
        : Rope.over(new Layer(content.slice(span.start, span.start + length), transform));
    overwrites.push({ offset: span.start, bytes });
    done += length;
  }
  return { overwrites, leftOut: selectionSize(selection) - done };
}

/** Makes all the overwrites as one undo step, or none of them. */
export function applyOverwrites(document: Document, overwrites: readonly Overwrite[]): void {
  for (const { offset, bytes } of overwrites) {
    document.store.checkEdit?.(new Splice(offset, bytes.size, bytes.size));
  }
  const group = {};
  for (const { offset, bytes } of overwrites) document.overwrite(offset, bytes, group);
}
