import { cellWidth, escapeControls } from '../../../engine/base/text/terminal-text.js';
import { standingOut, type StyleId } from './style.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rect extends Point, Size {}

export const SPACE = 0x20;
/** The second cell of a wide character. */
export const WIDE_TAIL = 0;

const PLAIN_ASCII = /^[ -~]*$/;

export const isPlainAscii = (text: string): boolean => PLAIN_ASCII.test(text);

export function isInside({ x, y }: Point, rect: Rect): boolean {
  return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

/** The cells that lie in both. */
export function overlap(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
  return { x, y, width, height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y) };
}

/** A code point and a style for each cell, row by row. */
export class Cells {
  readonly codes: Uint32Array;
  readonly styles: Uint32Array;
  /** The cells that carets lie over, each with the style beneath. */
  tinted: { readonly index: number; readonly beneath: StyleId }[] = [];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.codes = new Uint32Array(width * height).fill(SPACE);
    this.styles = new Uint32Array(width * height);
  }

  clear(from: number = 0, to: number = this.codes.length): void {
    this.codes.fill(SPACE, from, to);
    this.styles.fill(0, from, to);
    if (this.tinted.length > 0) this.tinted = this.tinted.filter(({ index }) => index < from || index >= to);
  }

  /** Takes the carets off. */
  untint(): void {
    for (const { index, beneath } of this.tinted.reverse()) this.styles[index] = beneath;
    this.tinted = [];
  }
}

/** A rectangle of cells to paint in, with its own origin. Whatever falls outside it is dropped. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  private readonly origin: number;

  constructor(
    private readonly cells: Cells,
    readonly rect: Rect = { x: 0, y: 0, width: cells.width, height: cells.height },
  ) {
    const isOnScreen = rect.x >= 0 && rect.y >= 0;
    this.width = isOnScreen ? Math.max(0, Math.min(rect.width, cells.width - rect.x)) : 0;
    this.height = isOnScreen ? Math.max(0, Math.min(rect.height, cells.height - rect.y)) : 0;
    this.origin = rect.y * cells.width + rect.x;
  }

  part({ x, y, width, height }: Rect): Canvas {
    const size = { width: Math.min(width, this.width - x), height: Math.min(height, this.height - y) };
    return new Canvas(this.cells, { x: this.rect.x + x, y: this.rect.y + y, ...size });
  }

  /** One cell. The code must be printable and narrow, or be followed by a `WIDE_TAIL`. */
  put(x: number, y: number, code: number, style: StyleId): void {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) return;
    const { codes, styles, width } = this.cells;
    const index = this.origin + y * width + x;
    // Half a wide character cannot be shown.
    if (codes[index] === WIDE_TAIL && code !== WIDE_TAIL) codes[index - 1] = SPACE;
    if (codes[index + 1] === WIDE_TAIL) codes[index + 1] = SPACE;
    codes[index] = code;
    styles[index] = style;
  }

  /** Any text, escaped. Returns the column after it. */
  text(x: number, y: number, text: string, style: StyleId = 0): number {
    if (isPlainAscii(text)) {
      const end = Math.min(text.length, this.width - x);
      for (let index = 0; index < end; index++) this.put(x + index, y, text.charCodeAt(index), style);
      return x + text.length;
    }
    for (const character of escapeControls(text.normalize())) {
      const code = character.codePointAt(0)!;
      const width = cellWidth(code);
      if (width === 2) this.putWide(x, y, code, style);
      else if (width === 1) this.put(x, y, code, style);
      x += width;
    }
    return x;
  }

  putWide(x: number, y: number, code: number, style: StyleId): void {
    const fits = x >= 0 && x + 1 < this.width;
    this.put(x, y, fits ? code : SPACE, style);
    this.put(x + 1, y, fits ? WIDE_TAIL : SPACE, style);
  }

  fill(style: StyleId, character: string = ' '): void {
    const code = character.codePointAt(0)!;
    for (let y = 0; y < this.height; y++) for (let x = 0; x < this.width; x++) this.put(x, y, code, style);
  }

  /** Paints other cells, from the corner. */
  copy({ width, height, codes, styles }: Cells): void {
    for (let y = 0, index = 0; y < height; y++)
      for (let x = 0; x < width; x++, index++) this.put(x, y, codes[index]!, styles[index]!);
  }

  /** Lays a caret over some cells of a row, so that it shows whatever they hold. */
  tint(x: number, y: number, length: number, style: StyleId): void {
    if (y < 0 || y >= this.height) return;
    const { styles, width } = this.cells;
    const row = this.origin + y * width;
    const end = row + Math.min(this.width, x + length);
    for (let index = row + Math.max(0, x); index < end; index++) {
      this.cells.tinted.push({ index, beneath: styles[index]! });
      styles[index] = standingOut(styles[index]!, style);
    }
  }
}
