import type { Point, Rect, Size } from '../cells/canvas.js';
import { clip, paintLine, shownWidth, wrap, type Line } from '../cells/line.js';
import type { Role } from '../themes/theme.js';
import type { Ui } from '../ui.js';
import type { Dialog } from '../widgets/dialog.js';
import type { Field } from '../widgets/fields.js';
import type { Region } from './region.js';

const DEFAULT_WIDTH = 64;
/** A narrower margin would show only scraps of offsets and text, so the dialog takes it too. */
const LEAST_MARGIN = 10;
const LEAST_TABLE_ROWS = 3;

/** A piece of text that Ink draws. With a `placeholder` it is a text input. */
export interface DialogItem {
  readonly rect: Rect;
  readonly text: string;
  readonly role?: Role;
  readonly placeholder?: string;
  /** The index of a letter that is a key. */
  readonly mnemonic?: number;
}

/** All that Ink needs to draw a dialog, as plain data. */
export interface DialogPicture {
  readonly rect: Rect;
  readonly hasBorder: boolean;
  readonly items: readonly DialogItem[];
}

export interface DialogLayout {
  readonly picture: DialogPicture;
  /** What changes too fast for Ink: the preview and the table. */
  readonly regions: readonly Region[];
  readonly targets: readonly Omit<Region, 'paint'>[];
  readonly cursor?: Point;
  readonly underCursor: string;
}

/** One row of the dialog, or the table's many. It is drawn once its place is known. */
interface Band {
  readonly height: number;
  readonly hasFocus?: boolean;
  /** Dropped first where there is no room. */
  readonly isSpacer?: boolean;
  place?(rect: Rect): void;
}

const SPACER: Band = { height: 1, isSpacer: true };

class Builder {
  readonly items: DialogItem[] = [];
  readonly regions: Region[] = [];
  readonly targets: Omit<Region, 'paint'>[] = [];
  cursor: Point | undefined;
  underCursor = ' ';

  constructor(
    private readonly dialog: Dialog,
    private readonly width: number,
    private readonly ui: Ui,
  ) {}

  /** Adds text at `x` cells into a row, clipped to it, and returns its rectangle. */
  add(
    row: Rect,
    x: number,
    text: string,
    extra: Partial<DialogItem> = {},
    width: number = shownWidth(text),
  ): Rect {
    const rect = { x: row.x + x, y: row.y, width: Math.min(width, row.width - x), height: 1 };
    if (rect.width > 0) this.items.push({ ...extra, rect, text: clip(text, rect.width) });
    return rect;
  }

  textBands(text: string | undefined, role?: Role): Band[] {
    const rows = text === undefined ? [] : wrap(text, this.width);
    return rows.map((row) => ({ height: 1, place: (rect) => this.add(rect, 0, row, { role }) }));
  }

  fieldBands(): Band[] {
    const rows: Field[][] = [];
    for (const field of this.dialog.fields) {
      const last = rows.at(-1);
      if (field.options.inline && last && this.width >= 24 * (last.length + 1) - 14) last.push(field);
      else rows.push([field]);
    }
    const labelWidth = Math.min(Math.max(0, ...rows.map(([first]) => first!.label.length)), this.width >> 1);
    return rows.map((fields) => ({
      height: 1,
      hasFocus: fields.some((field) => field === this.dialog.focus),
      place: (rect) => this.placeFields(fields, rect, labelWidth),
    }));
  }

  previewBand(lines: readonly Line[], height: number): Band {
    const { theme } = this.ui;
    const paint: Region['paint'] = (canvas) =>
      lines.forEach((line, y) => paintLine(canvas, 0, y, line, theme));
    return { height, place: (rect) => this.regions.push({ name: 'preview', rect, paint }) };
  }

  tableBand(height: number): Band {
    const { dialog, ui } = this;
    const table = dialog.table!;
    const place = (rect: Rect): void => {
      const region: Region = {
        name: 'table',
        rect,
        takesWheel: true,
        paint: (canvas) => table.paint(canvas, ui.theme, dialog.tableHasKeys),
        handleMouse: (mouse) => dialog.clickTable(mouse),
      };
      this.regions.push(region);
      this.targets.push(region);
    };
    return { height, hasFocus: dialog.focus === table, place };
  }

  buttonBands(): Band[] {
    const { dialog } = this;
    const rows: (typeof dialog.buttons)[] = [];
    let used = Infinity;
    for (const button of dialog.buttons) {
      const width = shownWidth(button.label) + 5;
      if ((used += width) > this.width + 1) [used] = [width, rows.push([])];
      rows.at(-1)!.push(button);
    }
    return rows.map((buttons) => ({
      height: 1,
      hasFocus: buttons.some((button) => button === dialog.focus),
      place: (row) => {
        let x = 0;
        for (const button of buttons) {
          const role =
            button === dialog.focus ? 'focus' : button === dialog.defaultAction ? 'key' : undefined;
          const mnemonic = dialog.mnemonicOf(button);
          const rect = this.add(row, x, `[ ${button.label} ]`, {
            role,
            mnemonic: mnemonic < 0 ? -1 : mnemonic + 2,
          });
          this.targets.push({
            name: button.label,
            rect,
            handleMouse: ({ action }) => action === 'press' && dialog.perform(button),
          });
          x += rect.width + 1;
        }
      },
    }));
  }

  private placeFields(fields: readonly Field[], row: Rect, labelWidth: number): void {
    const labelWidths = fields.map((field, index) => (index === 0 ? labelWidth : field.label.length));
    const gaps = labelWidths.map((width) => (width > 0 ? width + 1 : 0));
    const fixed = fields.reduce((sum, field, index) => sum + gaps[index]! + (field.width ?? 0) + 2, -2);
    const flexible = Math.floor(
      (row.width - fixed) / fields.filter((field) => field.width === undefined).length,
    );
    let x = 0;
    for (const [index, field] of fields.entries()) {
      const focused = field === this.dialog.focus;
      this.add(row, x, field.label, { role: focused ? 'key' : undefined }, labelWidths[index]);
      x += gaps[index]!;
      const width = Math.max(1, Math.min(field.width ?? flexible, row.width - x));
      const { text, role, placeholder, cursor } = field.look(width, focused);
      if (placeholder !== undefined) this.add(row, x, ' '.repeat(width), { role: 'input' });
      const rect = this.add(row, x, text, { role, placeholder }, width);
      if (focused && cursor !== undefined && cursor < rect.width) {
        this.cursor = { x: rect.x + cursor, y: rect.y };
        this.underCursor =
          clip(clip(text || (placeholder ?? ''), width).slice(clip(text, cursor).length), 1) || ' ';
      }
      this.targets.push({
        name: `field ${row.y} ${x}`,
        rect,
        handleMouse: (mouse) => this.dialog.clickField(field, mouse),
      });
      x += width + 2;
    }
  }
}

const heightOf = (bands: readonly Band[]): number => bands.reduce((sum, band) => sum + band.height, 0);

/** Drops spacers, then rows far from the focus, until the bands fit. */
function fit(all: readonly Band[], height: number): Band[] {
  const bands = heightOf(all) > height ? all.filter((band) => !band.isSpacer) : [...all];
  while (bands.length > 1 && heightOf(bands) > height) {
    if (bands.at(-1)!.hasFocus) bands.shift();
    else bands.pop();
  }
  return bands;
}

export function layOutDialog(dialog: Dialog, room: Size, ui: Ui): DialogLayout {
  const { spec, table } = dialog;
  const hasBorder = room.width >= 12 && room.height >= 4;
  const [insetX, insetY] = hasBorder ? [2, 1] : [0, 0];
  const wanted = spec.width ?? DEFAULT_WIDTH;
  const width = room.width - wanted < 2 * LEAST_MARGIN ? room.width : wanted;
  const builder = new Builder(dialog, width - 2 * insetX, ui);

  const preview = dialog.preview(width - 2 * insetX);
  const buttons = builder.buttonBands();
  const above = [...builder.textBands(spec.text), ...builder.fieldBands()];
  const errors = builder.textBands(dialog.error, 'error').slice(0, 4);
  const below = buttons.length > 0 ? [...(errors.length > 0 ? errors : [SPACER]), ...buttons] : errors;
  const available = room.height - 2 * insetY;
  // On a low screen the preview gives way to the failure and the buttons.
  const spare = available - heightOf([...above, ...below]) - (table ? LEAST_TABLE_ROWS : 0);
  const previewRows = Math.min(spec.previewRows ?? preview.length, Math.max(1, spare));
  if (previewRows > 0) above.push(builder.previewBand(preview, previewRows));
  const margin = room.height > 16 ? 1 : 0;
  const tableRows = Math.max(
    LEAST_TABLE_ROWS,
    Math.min(spec.tableRows ?? Infinity, available - margin - heightOf([...above, ...below])),
  );
  const bands = fit([...above, ...(table ? [builder.tableBand(tableRows)] : []), ...below], available);

  const height = Math.min(room.height, Math.max(1, heightOf(bands)) + 2 * insetY);
  const y =
    (spec.placement ?? 'centre') === 'centre' ? (room.height - height + 1) >> 1 : room.height - height;
  const rect = { x: (room.width - width) >> 1, y, width, height };
  if (hasBorder) builder.add({ ...rect, width: width - 2 }, 2, ` ${dialog.title} `, { role: 'strong' });
  let top = y + insetY;
  for (const band of bands) {
    band.place?.({
      x: rect.x + insetX,
      y: top,
      width: width - 2 * insetX,
      height: Math.min(band.height, available),
    });
    top += band.height;
  }
  const { items, regions, targets, cursor, underCursor } = builder;
  return { picture: { rect, hasBorder, items }, regions, targets, cursor, underCursor };
}
