import type { Size } from '../cells/canvas.js';
import { wrap, type Line } from '../cells/line.js';
import type { Dialog } from './dialog.js';
import type { ControlLook } from './fields.js';
import { readingLines } from './readings.js';

const DEFAULT_WIDTH = 64;
/** A narrower margin would show only scraps of offsets and text, so the dialog takes it too. */
const LEAST_MARGIN = 10;
const MOST_ERROR_ROWS = 4;

export interface FieldLook {
  /** Unique in its dialog. The mouse finds the field's place by it. */
  readonly name: string;
  readonly label: string;
  readonly inline?: boolean;
  /** Undefined takes the room that is left. */
  readonly width?: number;
  readonly hasFocus: boolean;
  readonly control: ControlLook;
}

export interface ButtonLook {
  readonly name: string;
  readonly label: string;
  readonly hasFocus: boolean;
  readonly isDefault: boolean;
  /** The index of the letter that runs it, or -1. */
  readonly mnemonic: number;
}

/** What a dialog shows now, with no positions. Two looks with the same JSON are drawn the same. */
export interface DialogLook {
  readonly room: Size;
  readonly width: number;
  readonly hasBorder: boolean;
  readonly innerWidth: number;
  readonly isCentred: boolean;
  readonly title: string;
  readonly text: readonly string[];
  readonly fields: readonly FieldLook[];
  readonly preview: readonly Line[];
  readonly previewRows: number;
  readonly table?: { readonly rows: number; readonly hasFocus: boolean };
  readonly error: readonly Line[];
  readonly buttons: readonly ButtonLook[];
}

/** A `lastPreview` is used in place of a new one, which can be costly. */
export function lookOf(dialog: Dialog, room: Size, lastPreview?: readonly Line[]): DialogLook {
  const { spec, table, focus, defaultAction } = dialog;
  const hasBorder = room.width >= 12 && room.height >= 4;
  const wanted = spec.width ?? DEFAULT_WIDTH;
  const width = room.width - wanted < 2 * LEAST_MARGIN ? room.width : wanted;
  const innerWidth = hasBorder ? width - 4 : width;
  const preview = lastPreview ?? dialog.preview(innerWidth).slice(0, room.height);
  const readingRows = readingLines(dialog.fields, innerWidth, () => undefined).length;
  const rowsOf = (text: string | undefined, most: number): string[] =>
    text === undefined ? [] : wrap(text, innerWidth).slice(0, most);
  return {
    room,
    width,
    hasBorder,
    innerWidth,
    isCentred: (spec.placement ?? 'centre') === 'centre',
    title: dialog.title,
    text: rowsOf(spec.text, room.height),
    fields: dialog.fields.map((field) => ({
      name: dialog.nameOf(field),
      label: field.label,
      inline: field.options.inline,
      width: field.width,
      hasFocus: field === focus,
      control: field.look(),
    })),
    preview,
    previewRows: spec.previewRows === undefined ? preview.length : spec.previewRows + readingRows,
    table: table && { rows: Math.min(spec.tableRows ?? Infinity, room.height), hasFocus: table === focus },
    error: rowsOf(dialog.error, MOST_ERROR_ROWS).map((text) => ({ text, style: 'error' })),
    buttons: dialog.buttons.map((button) => ({
      name: dialog.nameOf(button),
      label: button.label,
      hasFocus: button === focus,
      isDefault: button === defaultAction,
      mnemonic: dialog.mnemonicOf(button),
    })),
  };
}
