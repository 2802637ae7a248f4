import { cellWidth, escapeControls, textWidth } from '../../../engine/base/text/terminal-text.js';
import type { Role, Theme } from '../themes/theme.js';
import { isPlainAscii, type Canvas } from './canvas.js';
import { over, styleId, type Style, type StyleId } from './style.js';

export type Span = string | { readonly text: string; readonly style?: Role | Style };

/** One row of styled text. It may hold anything: it is escaped when it is painted. */
export type Line = Span | readonly Span[];

export const spansOf = (line: Line): readonly Span[] =>
  Array.isArray(line) ? (line as Span[]) : [line as Span];

const textOf = (span: Span): string => (typeof span === 'string' ? span : span.text);

export const shownWidth = (text: string): number =>
  isPlainAscii(text) ? text.length : textWidth(escapeControls(text.normalize()));

export const lineWidth = (line: Line): number =>
  spansOf(line).reduce((width, span) => width + shownWidth(textOf(span)), 0);

export function resolveStyle(style: Role | Style | undefined, theme: Theme): StyleId {
  return style === undefined ? 0 : styleId(typeof style === 'string' ? theme[style] : style);
}

/** Paints from `x`, ending in an ellipsis if the canvas is too narrow. Returns the column after it. */
export function paintLine(
  canvas: Canvas,
  x: number,
  y: number,
  line: Line,
  theme: Theme,
  base: StyleId = 0,
): number {
  for (const span of spansOf(line)) {
    const style = over(base, typeof span === 'string' ? 0 : resolveStyle(span.style, theme));
    x = canvas.text(x, y, textOf(span), style);
  }
  if (x > canvas.width) canvas.text(canvas.width - 1, y, '…', base);
  return x;
}

/** The start of escaped text, up to `width` cells. */
export function clip(text: string, width: number): string {
  let result = '';
  for (const character of escapeControls(text.normalize())) {
    const cells = cellWidth(character.codePointAt(0)!);
    if ((width -= cells) < 0) break;
    if (cells > 0) result += character;
  }
  return result;
}

/** Breaks text into rows of at most `room` cells, between words where it can. */
export function wrap(text: string, room: number): string[] {
  const width = Math.max(2, room);
  const rows: string[] = [];
  for (const paragraph of text.split('\n')) {
    let rest = clip(paragraph, Infinity);
    do {
      let row = clip(rest.slice(0, 2 * width + 4), width);
      const space = rest[row.length] === ' ' ? row.length : row.lastIndexOf(' ');
      if (row.length < rest.length && space > 0) row = row.slice(0, space);
      rows.push(row);
      rest = rest.slice(row.length).trimStart();
    } while (rest);
  }
  return rows;
}
