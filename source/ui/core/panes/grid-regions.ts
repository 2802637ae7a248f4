import { cellAt, cellFinder } from '../../../commands/core/caret-cell.js';
import { pageNameOf, pageSizeOf, type Settings } from '../../../commands/core/settings.js';
import { andThen, type MaybePromise } from '../../../engine/base/maybe-promise.js';
import { lengthOf, min, rangeAt } from '../../../engine/base/range.js';
import type { Pane, View } from '../../../engine/document/view.js';
import type { Canvas, Rect } from '../cells/canvas.js';
import { lineWidth, paintLine, spansOf, type Line } from '../cells/line.js';
import { over, styleId } from '../cells/style.js';
import type { Mouse } from '../input/events.js';
import type { Region } from '../layout/region.js';
import type { Ui } from '../ui.js';
import { rowOffsets } from './arrangement.js';
import { paintHex, paintText } from './byte-panes.js';
import { writeEntry } from './cell-entry.js';
import { paintCells } from './cell-pane.js';
import type { Grid } from './grid.js';
import { offsetDigits } from './numbers.js';
import { scrollbarRegion } from './scrollbar.js';
import { tabLabel } from './tab-bar.js';
import { VisibleBytes } from './visible-bytes.js';

/** The offsets at which the rows on screen start, up to the one where the caret may rest at the end. */
function rowStarts({ view, runs }: Grid): (bigint | undefined)[] {
  if (runs) return rowOffsets(view, runs);
  const { end } = view.document.bounds;
  const step = BigInt(view.columns);
  const starts: bigint[] = [];
  for (let start = view.top; starts.length < view.rows && start <= end; start += step) {
    if (start < end || view.caret === end) starts.push(start);
  }
  return starts;
}

function activate(view: View, { editor }: Ui): void {
  [editor.view, editor.focus] = [view, undefined];
}

function offsetRegion(grid: Grid, ui: Ui): Omit<Region, 'name'> {
  const { view, body, offsetWidth } = grid;
  return {
    rect: { ...body, width: grid.left - body.x },
    paint(canvas) {
      const { addresses } = view.document;
      const { settings } = ui.editor;
      const style = styleId(ui.theme.offset);
      const padding = settings.offsets === 'hex' ? '0' : ' ';
      rowStarts(grid).forEach((start, y) => {
        if (start === undefined) return;
        canvas.text(
          1,
          y,
          offsetDigits(addresses.toAddress(start), settings).padStart(offsetWidth, padding),
          style,
        );
      });
    },
    handleMouse: ({ isDouble }) => (isDouble ? ui.run('toggle offsets') : activate(view, ui)),
  };
}

/** A click on a bit, or on any byte of a little-endian word, puts the cursor there. */
function pointAtDigit({ view, shape, origin, columns }: Grid, x: number, settings: Settings): void {
  const { kind, digitsAByte } = shape.format;
  const cell = cellAt(view, view.caret, settings);
  if (!digitsAByte || view.insertMode || view.caret !== cell.start || cell.end <= cell.start) return;
  const along = x - origin.hex - shape.position(Number((cell.end - 1n) % BigInt(columns)));
  const digit = Math.max(0, Math.min(along, Number(lengthOf(cell)) * digitsAByte - 1));
  view.digit = kind === 'binary' ? digit : digit - (digit % digitsAByte);
}

function pointAt(grid: Grid, pane: Pane, rect: Rect, mouse: Mouse, ui: Ui): MaybePromise<void> {
  const { view } = grid;
  const { settings } = ui.editor;
  const offset = grid.offsetAt(pane, { x: rect.x + mouse.x, y: rect.y + mouse.y });
  return andThen(writeEntry(ui), () => {
    activate(view, ui);
    view.pane = pane;
    if (mouse.action !== 'press' || mouse.shift)
      return view.extendTo(offset, mouse.alt ? 'block' : 'span', cellFinder(view, settings));
    view.moveTo(offset);
    if (pane === 'hex') pointAtDigit(grid, rect.x + mouse.x, settings);
  });
}

function paintCaret(canvas: Canvas, shift: number, grid: Grid, pane: Pane, { editor, theme }: Ui): void {
  const { view, caretRow } = grid;
  const { start, width } = grid.caretIn(pane);
  const { entry } = view;
  if (entry && pane === 'hex') {
    const style = over(styleId(entry.fits ? theme.focus : theme.difference), styleId(theme.input));
    canvas.text(shift + start, caretRow, entry.text.slice(-width).padStart(width), style);
    return;
  }
  const isActive = view === editor.view && pane === view.pane && editor.focus === undefined;
  canvas.tint(shift + start, caretRow, width, styleId(isActive ? theme.caret : theme.twin));
}

/** One run of bytes, ready to paint from a row of the body. */
interface Part {
  readonly row: number;
  readonly bytes: VisibleBytes;
  readonly isCut?: boolean;
}

function partsOf({ view, runs, columns }: Grid, ui: Ui): Part[] {
  if (!runs) return [{ row: 0, bytes: new VisibleBytes(view, ui) }];
  return runs.map((run) => ({
    row: Math.floor(run.place / columns),
    bytes: view.showing(run, () => new VisibleBytes(view, ui, run.place % columns)),
    isCut: run.isCut,
  }));
}

function paneRegion(grid: Grid, pane: Pane, parts: () => Part[], ui: Ui): Omit<Region, 'name'> {
  const { columns, shape } = grid;
  const x = Math.max(grid.left, grid.origin[pane]);
  // The text pane's spare column is for a wide character. Where the row fits exactly it is the scrollbar's.
  const reach = pane === 'text' && grid.origin.text + columns === grid.right ? grid.right + 1 : grid.right;
  const width = pane === 'hex' ? shape.hexWidth : shape.textWidth && columns + 1;
  const rect = { ...grid.body, x, width: Math.min(reach, grid.origin[pane] + width) - x };
  const shift = grid.origin[pane] - x;
  return {
    rect,
    paint(canvas) {
      const paint = pane === 'text' ? paintText : shape.format.isPlain ? paintHex : paintCells;
      for (const { row, bytes, isCut } of parts()) {
        const below = canvas.part({ x: 0, y: row, width: canvas.width, height: canvas.height - row });
        paint(below, shift, grid, bytes, ui.editor.settings);
        if (!isCut) continue;
        const next = bytes.first + bytes.bytes.length;
        const along = pane === 'hex' ? shape.position(next % columns) : next % columns;
        below.text(shift + along, Math.floor(next / columns), '…', styleId(ui.theme.strong));
      }
      paintCaret(canvas, shift, grid, pane, ui);
    },
    followCaret: (canvas) => paintCaret(canvas, shift, grid, pane, ui),
    handleMouse: (mouse) => pointAt(grid, pane, rect, mouse, ui),
  };
}

function paintHeader(canvas: Canvas, grid: Grid, ui: Ui): void {
  const { editor, theme } = ui;
  const { view, rect, left, shape } = grid;
  const { settings } = editor;
  const style = (pane: Pane): number =>
    styleId(view === editor.view && view.pane === pane ? theme.activeHeader : theme.header);
  if (grid.hasTitle) {
    const title = ` ${tabLabel(view.document, editor.documents)} `;
    canvas.part({ x: 0, y: 0, width: rect.width - 1, height: 1 }).fill(styleId(theme.muted), '─');
    const end = canvas.text(1, 0, title, styleId(view === editor.view ? theme.activeTab : theme.tab));
    const startOf = (line: Line): number => rect.width - lineWidth(line) - 4;
    const notes = ui.features.flatMap((feature) => feature.titleNotes?.(view, ui) ?? []);
    const note = notes.find((line) => startOf(line) > end);
    if (note) paintLine(canvas, startOf(note), 0, [' ', ...spansOf(note), ' '], theme);
  }
  const y = Number(grid.hasTitle);
  if (grid.offsetWidth) canvas.text(1, y, 'Offset', styleId(theme.header));
  const panes = canvas.part({ x: left - rect.x, y, width: grid.right - left, height: 1 });
  const { size, digitsAByte, width } = shape.format;
  for (let column = 0; shape.hexWidth > 0 && column < grid.columns; column += size) {
    const label = offsetDigits(column, settings).padStart(2, '0');
    const x = shape.cellStart(column) + (digitsAByte ? 0 : width - label.length);
    panes.text(grid.origin.hex - left + x, 0, label, style('hex'));
  }
  if (shape.textWidth > 0)
    panes.text(grid.origin.text - left, 0, settings.codepage.toUpperCase(), style('text'));
}

/** The name of a page that starts in this row. */
function pageNote(view: View, start: bigint, { editor }: Ui): Line | undefined {
  const size = pageSizeOf(view.document, editor.settings);
  if (size === 0n) return undefined;
  const page = (start + size - 1n) / size;
  const startsHere = page * size < min(start + BigInt(view.columns), view.document.bounds.end);
  return startsHere
    ? { text: `${pageNameOf(view.document, editor.settings)} ${page}`, style: 'muted' }
    : undefined;
}

function notesRegion(grid: Grid, ui: Ui): Omit<Region, 'name'> {
  const { view } = grid;
  const x = grid.origin.hex + grid.shape.width + 2;
  const paint = (canvas: Canvas): void => {
    const features = ui.features.filter((feature) => feature.rowNote !== undefined);
    rowStarts(grid).forEach((start, y) => {
      if (start === undefined) return;
      let note: Line | undefined;
      for (const feature of features) note ??= feature.rowNote!(view, rangeAt(start, grid.columns), ui);
      note ??= pageNote(view, start, ui);
      if (note) paintLine(canvas, 0, y, note, ui.theme);
    });
  };
  return { rect: { ...grid.body, x, width: grid.right - x > 4 ? grid.right - x - 1 : 0 }, paint };
}

/** One view: its header, its offset, hex and text panes, the notes beside its rows, and its scrollbar. */
export function gridRegions(grid: Grid, index: number, ui: Ui): Region[] {
  let parts: Part[] | undefined;
  const data = (): Part[] => {
    parts ??= partsOf(grid, ui);
    grid.hasHighlights = parts.some(({ bytes }) => bytes.hasHighlights);
    return parts;
  };
  const header = { ...grid.rect, height: grid.body.y - grid.rect.y };
  return [
    { name: `header ${index}`, rect: header, paint: (canvas) => paintHeader(canvas, grid, ui) },
    { name: `scrollbar ${index}`, ...scrollbarRegion(grid, ui) },
    { name: `offsets ${index}`, ...offsetRegion(grid, ui) },
    { name: `hex ${index}`, ...paneRegion(grid, 'hex', data, ui) },
    { name: `text ${index}`, ...paneRegion(grid, 'text', data, ui) },
    { name: `notes ${index}`, ...notesRegion(grid, ui) },
  ];
}
