import { expect, onTestFinished, test } from 'vitest';
import { FEATURES } from '../../../../source/ui/all-features.js';
import { Canvas, Cells } from '../../../../source/ui/core/cells/canvas.js';
import { InkLayer } from '../../../../source/ui/core/terminal/ink-layer.js';
import { BUILT_IN_THEMES } from '../../../../source/ui/core/themes/theme.js';
import { Ui } from '../../../../source/ui/core/ui.js';
import { Table, type TableSpec } from '../../../../source/ui/core/widgets/table.js';
import { editorOn } from '../../../support/editor.js';
import { SILENT_SURFACE } from '../../../support/silent-surface.js';

async function tableOf(values: number[], extra: Partial<TableSpec<number>> = {}) {
  const { editor } = await editorOn(new Uint8Array());
  const ui = new Ui(editor, SILENT_SURFACE, FEATURES);
  const ink = new InkLayer(ui, () => ({ width: 80, height: 24 }));
  onTestFinished(() => ink.dispose());
  const followed: number[] = [];
  const table = new Table<number>({
    columns: [
      {
        title: 'Text',
        width: 5,
        text: String,
        edit: (row, text) => (values[values.indexOf(row)] = Number(text)),
      },
      {
        title: 'Num',
        width: 5,
        align: 'right',
        text: String,
        sortKey: (row) => row,
        link: (row) => () => followed.push(row),
      },
    ],
    count: () => values.length,
    row: (index) => values[index],
    ...extra,
  });
  const press = (...keys: string[]) => {
    for (const name of keys) {
      const key = { kind: 'key', name, text: name.length === 1 ? name : undefined } as const;
      void (ui.dialog ? ui.dialog.handleKey(key, ink) : table.handleKey(key, ui));
    }
    const cells = new Cells(16, 4);
    table.paint(new Canvas(cells), BUILT_IN_THEMES.default, true);
    return String.fromCodePoint(...cells.codes)
      .match(/.{16}/g)!
      .map((row) => row.slice(0, 14).trimEnd());
  };
  return { table, press, ui, followed };
}

test('it sorts as text or as numbers, in either direction', async () => {
  const { press } = await tableOf([9, 100, 20]);
  expect(press('s')).toEqual(['Text▲    Num', '100      100', '20        20', '9          9']);
  expect(press('right', 's').slice(1, 3)).toEqual(['9          9', '20        20']);
  expect(press('s').slice(0, 2)).toEqual(['Text    Num▼', '100      100']);
});

test('it hides a column, edits a cell, follows a link and shows a clipped cell in full', async () => {
  const { press, ui, followed } = await tableOf([1234567, 2]);
  expect(press('h')[1]).toBe('1234…');
  press('shift+h', 'v');
  expect(ui.dialog?.spec.text).toContain('Text: 1234567');
  expect(press('esc', 'down', 'e', '7', 'enter', 'enter')[2]).toBe('7          7');
  expect(followed).toEqual([7]);
});

test('several rows can be chosen', async () => {
  const { table, press } = await tableOf([1, 2, 3], { multiple: true });
  expect(table.chosen).toEqual([1]);
  press('space', 'down', 'space');
  expect(table.chosen).toEqual([1, 3]);
});

test('a million rows cost a screenful', async () => {
  const asked = new Set<number>();
  const { press } = await tableOf([], { count: () => 1e6, row: (index) => (asked.add(index), index % 1000) });
  expect(press('end')[3]).toBe('999      999');
  expect(asked.size).toBe(3);
});
