import { HexinkError } from '../base/errors.js';
import { counted } from '../base/text/format.js';
import type { Document } from '../document/document.js';
import { Woven } from '../document/pieces/woven.js';
import { BlockChange } from '../document/remove-selection.js';
import { Rope } from '../document/rope.js';
import { extentOf, selectedContent, spansOf, type Block } from '../document/selection.js';
import { applyOverwrites } from '../modify/modification.js';

/** Up to this many rows are put one by one, so that the bytes between them stay as they are. */
const FEW_ROWS = 1024n;
/** Each row beside a gap becomes a stretch of data of its own. */
const ROWS_WITH_GAPS = 65_536n;

/** Where the bytes in the document have to reach, for this rectangle to be put there. */
export function endNeededFor(block: Block, inserting: boolean): bigint {
  return extentOf(block).end - (inserting ? block.columns * block.rows : 0n);
}

/**
 * Makes `bytes` the rectangle `block` of the document, as one undo step. Inserting is the reverse of cutting
 * that rectangle. It needs two rows or more, with bytes between them, and reads nothing.
 */
export function putBlock(document: Document, block: Block, bytes: Rope, inserting: boolean): void {
  const { start, columns, rows, stride } = block;
  const { content } = document;
  const width = stride - columns;
  const between = inserting
    ? content.slice(start, endNeededFor(block, true))
    : selectedContent(content, { ...block, start: start + columns, columns: width, rows: rows - 1n });
  const hasGaps = [bytes, between].some((rope) => !rope.gaps().next().done);
  if (hasGaps && rows > ROWS_WITH_GAPS)
    throw new HexinkError(`a rectangle with gaps can be pasted ${counted(ROWS_WITH_GAPS, 'row')} at a time`);
  const part = (rope: Rope, index: number, length: bigint): Rope =>
    rope.slice(BigInt(index) * length, BigInt(index + 1) * length);

  if (rows > FEW_ROWS && !hasGaps) {
    const woven = Rope.over(new Woven(bytes, between, columns, stride));
    return inserting
      ? document.apply(new BlockChange(block, false), woven)
      : document.overwrite(start, woven);
  }
  const overwrites = Array.from(spansOf(block), (span, row) => ({
    offset: span.start,
    bytes: part(bytes, row, columns),
  }));
  if (!inserting) return applyOverwrites(document, overwrites);
  const woven = overwrites
    .slice(1)
    .reduce(
      (rope, row, index) => rope.concat(part(between, index, width)).concat(row.bytes),
      overwrites[0]!.bytes,
    );
  document.apply(new BlockChange(block, false), woven);
}
