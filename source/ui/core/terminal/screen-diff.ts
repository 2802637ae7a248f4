import { Cells, SPACE, WIDE_TAIL, type Point } from '../cells/canvas.js';
import { StyleChanges } from '../cells/sgr.js';
import type { StyleId } from '../cells/style.js';
import type { Capabilities } from './capabilities.js';
import { CLEAR, CURSOR_OFF, CURSOR_ON } from './modes.js';

/** Rows `top` to `bottom` (excluded) have moved up by `rows`, or down if that is negative. */
export interface Scroll {
  readonly top: number;
  readonly bottom: number;
  readonly rows: number;
}

const UNICODE = '─━│┃╭╮╰╯┌┐└┘█▓▒░▀▄▌▐■●•·…›‹▸▾▲▼►◄→←↑↓✓×▁▂▃▅▆▇';
const ASCII = '-=||++++++++##:.####***.~><>v^v><><^v+x_.:=*#';

/** Knows what the terminal shows, and turns each frame into the fewest bytes that bring it up to date. */
export class ScreenDiff {
  private shown: Cells | undefined;
  /** The terminal's cursor; x is -1 where that is not known. */
  private x = -1;
  private y = -1;
  private style: StyleId = 0;
  private cursorIsVisible = true;
  private output = '';
  private readonly styleChanges: StyleChanges;
  private readonly hasUnicode: boolean;
  /** Empty where the cursor cannot be hidden. */
  private readonly cursorOff: string;
  private readonly cursorOn: string;
  private readonly dialect: Capabilities['dialect'];

  constructor({ colors, utf8, dialect }: Capabilities) {
    this.dialect = dialect;
    this.styleChanges = new StyleChanges(colors, dialect === 'xterm');
    this.hasUnicode = utf8 && dialect === 'xterm';
    [this.cursorOff, this.cursorOn] =
      dialect === 'xterm' || dialect === 'vt220' ? [CURSOR_OFF, CURSOR_ON] : ['', ''];
  }

  /** The next frame is drawn in full. */
  forget(): void {
    this.shown = undefined;
  }

  update(next: Cells, cursor: Point | undefined, scroll?: Scroll): string {
    this.output = '';
    if (this.shown?.width !== next.width || this.shown.height !== next.height) {
      this.shown = new Cells(next.width, next.height);
      [this.output, this.x, this.style, this.cursorIsVisible] = [this.cursorOff + CLEAR, -1, 0, false];
    } else if (scroll && this.dialect !== 'ansi' && this.paysToScroll(this.shown, next, scroll)) {
      this.scroll(this.shown, scroll);
    }
    for (let y = 0; y < next.height; y++) this.updateRow(this.shown, next, y);
    return this.finish(cursor);
  }

  /** For a frame that differs from the last in these rows at most. */
  updateRows(next: Cells, rows: readonly number[], cursor: Point | undefined): string {
    this.output = '';
    for (const y of rows) this.updateRow(this.shown!, next, y);
    return this.finish(cursor);
  }

  private finish(cursor: Point | undefined): string {
    // During a long update the cursor would be seen flying about.
    if (this.output.length > 1000 && this.cursorIsVisible) {
      this.output = this.cursorOff + this.output;
      this.cursorIsVisible = false;
    }
    if (cursor) this.moveTo(cursor.x, cursor.y);
    if (this.cursorIsVisible !== (cursor !== undefined))
      this.output += cursor ? this.cursorOn : this.cursorOff;
    this.cursorIsVisible = cursor !== undefined;
    return this.output;
  }

  /** A panel beside the bytes stands still, so scrolling the whole width may spoil more than it saves. */
  private paysToScroll(shown: Cells, next: Cells, { top, bottom, rows }: Scroll): boolean {
    if (Math.abs(rows) >= bottom - top) return false;
    const { width, codes } = next;
    const [from, to, shift] = [top * width, bottom * width, rows * width];
    let gain = 0;
    for (let index = from; index < to; index += 3) {
      const moved = index + shift >= from && index + shift < to ? shown.codes[index + shift] : SPACE;
      gain += (codes[index] === moved ? 1 : 0) - (codes[index] === shown.codes[index] ? 1 : 0);
    }
    return gain > 6;
  }

  private scroll(shown: Cells, { top, bottom, rows }: Scroll): void {
    // New rows take the current background. Line feed and reverse index work where `CSI S` does not.
    this.setStyle(0);
    const edge = rows > 0 ? bottom : top + 1;
    this.output += `\x1b[${top + 1};${bottom}r\x1b[${edge}H${(rows > 0 ? '\n' : '\x1bM').repeat(Math.abs(rows))}\x1b[r`;
    this.x = -1;
    const [from, to, shift] = [top * shown.width, bottom * shown.width, rows * shown.width];
    for (const array of [shown.codes, shown.styles]) {
      if (rows > 0) array.copyWithin(from, from + shift, to);
      else array.copyWithin(from - shift, from, to + shift);
    }
    if (rows > 0) shown.clear(to - shift, to);
    else shown.clear(from, from - shift);
  }

  private updateRow(shown: Cells, next: Cells, y: number): void {
    const { codes, styles, width } = next;
    const { codes: oldCodes, styles: oldStyles } = shown;
    const start = y * width;
    const end = start + width;
    // Where wrapping cannot be turned off, writing the last cell of all would scroll the screen.
    const stop = this.dialect === 'ansi' && y === next.height - 1 ? end - 1 : end;
    for (let index = start; index < stop; index++) {
      if (codes[index] === oldCodes[index] && styles[index] === oldStyles[index]) continue;
      if (codes[index] === WIDE_TAIL) index--;
      const x = index - start;
      if (codes[index] === SPACE && isBlank(next, index, end) && end - index > 3) {
        this.moveTo(x, y);
        this.setStyle(0);
        this.output += '\x1b[K';
        return shown.clear(index, end);
      }
      if (y !== this.y || this.x < 0 || !this.bridge(next, start + this.x, index)) this.moveTo(x, y);
      const last = codes[index + 1] === WIDE_TAIL ? index + 1 : index;
      this.write(codes[index]!, styles[index]!, last > index);
      this.x = last + 1 < end ? last + 1 - start : -1;
      oldCodes[index] = codes[index]!;
      oldStyles[index] = styles[index]!;
      oldCodes[last] = codes[last]!;
      oldStyles[last] = styles[last]!;
      index = last;
    }
  }

  /** Crosses a few unchanged cells by writing them again, where that is shorter than a cursor movement. */
  private bridge({ codes, styles }: Cells, from: number, to: number): boolean {
    if (to < from || to - from > 3) return false;
    let text = '';
    for (let index = from; index < to; index++) {
      const code = codes[index]!;
      if (code < SPACE || code > 0x7e || !this.suitsCurrentStyle(code, styles[index]!)) return false;
      text += String.fromCharCode(code);
    }
    this.output += text;
    return true;
  }

  private suitsCurrentStyle(code: number, style: StyleId): boolean {
    return (
      style === this.style ||
      (code === SPACE && style === 0 && this.styleChanges.leavesSpacesPlain(this.style))
    );
  }

  private write(code: number, style: StyleId, isWide: boolean): void {
    if (!this.suitsCurrentStyle(code, style)) this.setStyle(style);
    if (code < 0x7f) this.output += String.fromCharCode(code);
    else if (this.hasUnicode) this.output += String.fromCodePoint(code);
    else this.output += isWide ? '??' : (ASCII[UNICODE.indexOf(String.fromCodePoint(code))] ?? '?');
  }

  private setStyle(style: StyleId): void {
    this.output += this.styleChanges.between(this.style, style);
    this.style = style;
  }

  private moveTo(x: number, y: number): void {
    if (this.x >= 0 && y === this.y) {
      if (x !== this.x) this.output += x === this.x - 1 ? '\b' : this.toColumn(x);
    } else {
      this.output += `\x1b[${y + 1}${x > 0 ? `;${x + 1}` : ''}H`;
    }
    this.x = x;
    this.y = y;
  }

  private toColumn(x: number): string {
    if (this.dialect === 'xterm') return `\x1b[${x + 1}G`;
    return x > this.x ? `\x1b[${x - this.x}C` : `\x1b[${this.x - x}D`;
  }
}

function isBlank({ codes, styles }: Cells, from: number, to: number): boolean {
  for (let index = from; index < to; index++) if (codes[index] !== SPACE || styles[index] !== 0) return false;
  return true;
}
