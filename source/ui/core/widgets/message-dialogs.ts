// The small dialogs that other parts build on.
import type { Question } from '../../../commands/core/frontend.js';
import type { MaybePromise } from '../../../engine/base/maybe-promise.js';
import { counted } from '../../../engine/base/text/format.js';
import { escapeControls } from '../../../engine/base/text/terminal-text.js';
import { wrap, type Line } from '../cells/line.js';
import type { Ui } from '../ui.js';
import type { DialogSpec } from './dialog.js';
import type { Reading } from './fields.js';
import { Table } from './table.js';
import { TextField } from './text-field.js';

/** For a preview that explains the row under the cursor. */
export function note(text: string | undefined, width: number): Line[] {
  return wrap(text ?? '', width).map((row) => ({ text: row, style: 'muted' }));
}

export function questionDialog({ title, message, choices }: Question, ui: Ui): DialogSpec {
  const actions = choices.map(({ label, commands }) => ({ label, run: () => ui.run(...commands) }));
  const hasWayOut = choices.some(({ commands }) => commands.length === 0);
  return {
    title,
    text: escapeControls(message),
    actions: hasWayOut ? actions : [...actions, { label: 'Cancel', run: () => undefined }],
  };
}

export function textDialog(title: string, text: string): DialogSpec {
  return { title, width: 76, text: text.slice(0, 20_000) };
}

/** Asks for one line of text. If `accept` throws, the dialog stays for a correction. */
export function promptDialog(
  title: string,
  label: string,
  value: string,
  accept: (text: string) => MaybePromise<unknown>,
  reading?: Reading,
): DialogSpec {
  const field = new TextField({ label, value, reading });
  return { title, fields: [field], actions: [{ label: 'OK', run: () => accept(field.value) }] };
}

/** The answers of a command that gave more than one line. */
export function answersDialog(lines: readonly string[]): DialogSpec {
  const longest = lines.slice(0, 1000).reduce((width, line) => Math.max(width, line.length), 30);
  const table = new Table<string>({
    noHeader: true,
    columns: [{ title: '', width: 1, grow: 1, text: (line) => line }],
    count: () => lines.length,
    row: (index) => lines[index]!,
  });
  return { title: counted(lines.length, 'line'), width: longest + 6, table, tableRows: lines.length };
}
