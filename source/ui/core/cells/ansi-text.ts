// Cells to and from the text with colour codes that Ink works in.
import { hexByte } from '../../../engine/base/text/format.js';
import { RESET } from '../../../engine/base/text/terminal-text.js';
import type { Theme } from '../themes/theme.js';
import { Canvas, Cells, WIDE_TAIL } from './canvas.js';
import { paintLine, type Line } from './line.js';
import { COLOR_NAMES } from './palette.js';
import { StyleChanges } from './sgr.js';
import { styleId, type Style } from './style.js';

/** Loses nothing on the way through Ink. The screen reduces the colours to what the terminal has. */
export const FULL_COLOR: StyleChanges = new StyleChanges('millions');

const ATTRIBUTES: Readonly<Record<number, Style>> = {
  1: { bold: true },
  2: { dim: true },
  4: { underline: true },
  7: { inverse: true },
  22: { bold: undefined, dim: undefined },
  24: { underline: undefined },
  27: { inverse: undefined },
};

export function rowToAnsi(cells: Cells, y: number, styleChanges: StyleChanges): string {
  let text = '';
  let style = 0;
  for (let index = y * cells.width; index < (y + 1) * cells.width; index++) {
    const code = cells.codes[index]!;
    if (code === WIDE_TAIL) continue;
    if (cells.styles[index] !== style) {
      text += (style ? RESET : '') + styleChanges.separately((style = cells.styles[index]!));
    }
    text += String.fromCodePoint(code);
  }
  return style ? text + RESET : text;
}

/** Exactly `width` cells. */
export function lineToAnsi(line: Line, width: number, theme: Theme): string {
  const cells = new Cells(width, 1);
  paintLine(new Canvas(cells), 0, 0, line, theme);
  return rowToAnsi(cells, 0, FULL_COLOR);
}

/** Ink writes one code to a sequence. */
function applySgr(style: Style, parameters: string): Style {
  const [code = 0, , ...channels] = parameters.split(';').map(Number);
  if (code < 30) return code === 0 ? {} : { ...style, ...ATTRIBUTES[code] };
  const number = code % 10;
  const rgb = `#${channels.map(hexByte).join('')}`;
  const color =
    number === 9 ? undefined : number === 8 ? rgb : COLOR_NAMES[number * 2 + (code >= 90 ? 1 : 0)];
  return { ...style, [code % 60 >= 40 ? 'background' : 'foreground']: color };
}

export function paintAnsiRow(canvas: Canvas, y: number, row: string): void {
  let style: Style = {};
  let x = 0;
  for (const [index, part] of row.split(/\x1b\[([\d;]*)m/).entries()) {
    if (index % 2 === 1) style = applySgr(style, part);
    else if (part) x = canvas.text(x, y, part, styleId(style));
  }
}
