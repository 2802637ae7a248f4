import { clamp, lengthOf, max, min } from '../base/range.js';
import type { Bias, Change } from './change.js';
import type { Document } from './document.js';
import { Rope } from './rope.js';
import { extentOf, selectedContent, type Block, type Selection } from './selection.js';

/** The rows of a rectangle taken out or, as its inverse, put back. */
export class BlockChange implements Change {
  readonly offset: bigint;
  readonly removed: bigint;
  readonly inserted: bigint;

  constructor(
    private readonly block: Block,
    private readonly removes: boolean,
  ) {
    const whole = lengthOf(extentOf(block));
    const kept = whole - block.columns * block.rows;
    this.offset = block.start;
    [this.removed, this.inserted] = removes ? [whole, kept] : [kept, whole];
  }

  map(offset: bigint, bias: Bias): bigint {
    const { start, columns, rows, stride } = this.block;
    const distance = offset - start;
    if (distance < 0n) return offset;
    if (this.removes) {
      const row = min(distance / stride, rows - 1n);
      return offset - row * columns - clamp(distance - row * stride, 0n, columns);
    }
    const kept = stride - columns;
    const rowsBefore = bias === 'after' ? distance / kept + 1n : (distance + kept - 1n) / kept;
    return offset + min(max(rowsBefore, 0n), rows) * columns;
  }

  inverse(): Change {
    return new BlockChange(this.block, !this.removes);
  }
}

/** Removes the selected bytes as one undo step, at a cost that does not follow their number. */
export function removeSelection(document: Document, selection: Selection): void {
  if (selection.kind === 'block' && selection.rows > 1n && selection.columns < selection.stride) {
    const { start, columns, rows, stride } = selection;
    const between: Block = {
      ...selection,
      start: start + columns,
      columns: stride - columns,
      rows: rows - 1n,
    };
    document.apply(new BlockChange(selection, true), selectedContent(document.content, between));
    return;
  }
  const group = {};
  for (const span of selection.kind === 'spans' ? selection.spans.toReversed() : [extentOf(selection)]) {
    document.splice(span.start, lengthOf(span), Rope.EMPTY, group);
  }
}
