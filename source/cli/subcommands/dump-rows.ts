import { HexinkError } from '../../engine/base/errors.js';
import { CellFormat, isFloatSize } from '../../engine/base/values/cell-format.js';
import type { RowStyle } from '../../engine/dump/layout.js';
import type { DumpArguments } from './dump.js';

export interface DumpRows extends Pick<RowStyle, 'group' | 'cells'> {
  readonly width: number;
}

/** What 80 columns leave for the cells, a space after each, and their text. */
const ROOM = 69;

/** Up to 16 bytes, in a number of cells that is a power of two. */
function widthThatFits({ size, width }: CellFormat): number {
  const fits = (count: number): boolean => count * size <= 16 && count * (width + 1 + size) <= ROOM;
  return size * ([16, 8, 4, 2].find(fits) ?? 1);
}

/** What the flags make of a row. For `xxd` the defaults are those of `xxd`, `xxd -e` and `xxd -b`. */
export function dumpRows(args: DumpArguments, format: NonNullable<DumpArguments['format']>): DumpRows {
  const { cells: kind = 'hex', byteOrder = 'none', group } = args;
  if (kind === 'float' && group !== undefined && !isFloatSize(group))
    throw new HexinkError(`no float has the size of --group ${group}; use 2, 4 or 8`);
  const isXxd = format === 'xxd';
  const usualGroup = isXxd && kind === 'hex' ? (byteOrder === 'little' ? 4 : 2) : 1;
  const cells = new CellFormat(kind, group ?? usualGroup, byteOrder);
  const { size, isPlain, isWhole } = cells;
  if (isPlain) return { group: size, width: args.width ?? 16 };

  if (format === 'hexdump')
    throw new HexinkError(
      'the hexdump format has only hex bytes in the order of the file; use hexink, html or pdf',
    );
  if (isXxd && kind !== 'hex' && isWhole) {
    const lacked = kind === 'binary' ? 'little-endian binary' : kind;
    throw new HexinkError(`the xxd format has no ${lacked} cells; use hexink, html or pdf`);
  }
  if (isWhole && size > 1 && (args.annotations ?? args.template) !== undefined)
    throw new HexinkError(`annotations mark single bytes, so they have no place in cells of ${size} bytes`);
  const usualWidth = isXxd ? (kind === 'binary' ? 6 : 16) : widthThatFits(cells);
  return { group: size, cells, width: args.width ?? usualWidth };
}
