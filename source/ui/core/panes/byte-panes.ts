// The hex pane and the text pane. These loops run for every byte of every frame.
import type { Settings } from '../../../commands/core/settings.js';
import { CONTINUATION, UNPRINTABLE } from '../../../engine/base/text/code-page.js';
import { cellWidth } from '../../../engine/base/text/terminal-text.js';
import { SPACE, type Canvas } from '../cells/canvas.js';
import type { Grid } from './grid.js';
import type { VisibleBytes } from './visible-bytes.js';

export const DIGITS = { upper: Buffer.from('0123456789ABCDEF'), lower: Buffer.from('0123456789abcdef') };

/** By `ByteState`: pending, unreadable, and a gap. */
export const PLACEHOLDERS = Buffer.from(' .?-');

/** `shift` is where the pane's first column stands in the canvas: negative after scrolling sideways. */
export function paintHex(
  canvas: Canvas,
  shift: number,
  grid: Grid,
  data: VisibleBytes,
  settings: Settings,
): void {
  const { bytes, states, styles, gapStyles, first } = data;
  const { columns } = grid;
  const digits = DIGITS[settings.case];
  const positions = new Int32Array(columns + 1);
  for (let column = 0; column < columns; column++) positions[column] = shift + grid.shape.position(column);
  let [column, y] = [first, 0];
  for (let index = 0; index < bytes.length; index++) {
    const x = positions[column]!;
    const byte = bytes[index]!;
    const state = states ? states[index]! : 0;
    canvas.put(x, y, state ? PLACEHOLDERS[state]! : digits[byte >> 4]!, styles[index]!);
    canvas.put(x + 1, y, state ? PLACEHOLDERS[state]! : digits[byte & 15]!, styles[index]!);
    if (++column === columns) {
      column = 0;
      y++;
    } else if (gapStyles[index] !== 0) {
      for (let gap = x + 2; gap < positions[column]!; gap++) canvas.put(gap, y, SPACE, gapStyles[index]!);
    }
  }
}

export function paintText(
  canvas: Canvas,
  shift: number,
  grid: Grid,
  data: VisibleBytes,
  settings: Settings,
): void {
  const { glyphs, states, styles, first } = data;
  const { columns } = grid;
  const unprintable = settings.unprintable.codePointAt(0)!;
  let [column, y] = [first, 0];
  let isCovered = false;
  for (let index = 0; index < glyphs.length; index++) {
    const glyph = glyphs[index]!;
    const x = shift + column;
    const state = states ? states[index]! : 0;
    const isWide: boolean = !state && glyph >= 0x1100 && cellWidth(glyph) === 2;
    // The pane has a spare column, so a wide character on a row's last byte hangs over into it.
    if (isWide) canvas.putWide(x, y, glyph, styles[index]!);
    else if (state) canvas.put(x, y, state === 1 ? SPACE : PLACEHOLDERS[state]!, styles[index]!);
    else if (!isCovered) {
      canvas.put(
        x,
        y,
        glyph === UNPRINTABLE ? unprintable : glyph === CONTINUATION ? SPACE : glyph,
        styles[index]!,
      );
    }
    isCovered = isWide;
    if (++column === columns) {
      column = 0;
      isCovered = false;
      y++;
    }
  }
}
