import { expect, test, vi } from 'vitest';
import { ChoiceField, ToggleField } from '../../../../source/ui/core/widgets/fields.js';
import { Table } from '../../../../source/ui/core/widgets/table.js';
import { TextField } from '../../../../source/ui/core/widgets/text-field.js';
import { openDialog } from '../../../support/dialogs.js';
import { KEYS } from '../../../support/terminal.js';

function form() {
  const name = new TextField({ label: 'Name', value: 'abcdef' });
  const kind = new ChoiceField({ label: 'Kind', choices: ['one', 'two'], inline: true });
  const loud = new ToggleField({ label: 'Loud' });
  const table = new Table<number>({
    columns: [{ title: 'Row', width: 8, text: (row) => `row ${row}` }],
    count: () => 100,
    row: (index) => index,
  });
  const ran: string[] = [];
  const actions = ['First', 'Second', 'Third'].map((label) => ({
    label,
    keepOpen: true,
    run: () => ran.push(label),
  }));
  const preview = () => [`is ${name.value}`];
  return {
    name,
    kind,
    loud,
    table,
    ran,
    spec: { title: 'Form', fields: [name, kind, loud], preview, table, actions },
  };
}

test.each([
  [80, 24],
  [201, 61],
  [25, 15],
])('at %ix%i a click hits what is drawn under it', async (width, height) => {
  const { name, kind, loud, table, ran, spec } = form();
  const { press, draw } = await openDialog(spec, { width, height });
  const click = (text: string) => {
    const { lines } = draw();
    const y = lines.findIndex((line) => line.includes(text));
    press(`\x1b[<0;${lines[y].indexOf(text) + 1};${y + 1}M`);
  };
  for (const text of ['›', 'Loud', 'row 1', 'Third', 'Second', 'def']) click(text);
  press('-');
  expect([name.value, kind.value, loud.value, table.current]).toEqual(['abc-def', 'two', true, 1]);
  expect(ran).toEqual(['Third', 'Second']);
});

test('at any size the frame is whole, and the control with the focus is in sight', async () => {
  const size = { width: 0, height: 0 };
  const { press, draw } = await openDialog(form().spec, size);
  for (const control of ['def', '‹ one', 'Loud', 'Row', 'First', 'Second', 'Third']) {
    for (const [width, height] of [
      [20, 4],
      [21, 7],
      [40, 8],
      [41, 11],
      [80, 13],
      [80, 17],
      [111, 40],
    ]) {
      Object.assign(size, { width, height });
      const text = draw()
        .lines.map((line) => line.trim())
        .join('\n')
        .trim();
      expect(text).toMatch(/^╭─ Form ─+╮\n(│ .* │\n)+╰─+╯$/);
      expect(text).toContain(control);
    }
    press(KEYS.tab);
  }
});

test('drawing only the rows that a key changed gives what drawing all of them gives', async () => {
  const [stepwise, atOnce] = [await openDialog(form().spec), await openDialog(form().spec)];
  const keys = [...'a longer name', KEYS.home, KEYS.delete, KEYS.tab, ' ', KEYS.tab, ' '];
  for (const key of keys) {
    stepwise.draw();
    stepwise.press(key);
  }
  atOnce.press(...keys);
  expect(stepwise.draw()).toEqual(atOnce.draw());
});

test("what is typed and shown stays out of Ink's caches, which are never emptied", async () => {
  const field = new TextField({ label: 'Name' });
  const { press, draw } = await openDialog({
    title: () => `title ${field.value}`,
    fields: [field],
    preview: () => [`preview ${field.value}`],
  });
  const set = vi.spyOn(Map.prototype, 'set');
  press('secret');
  const { lines } = draw();
  const entries = [...set.mock.calls];
  set.mockRestore();
  expect(lines.join().match(/secret/g)).toHaveLength(3);
  // The lasting cache is the one that maps a text to its size.
  expect(
    entries.filter(([key, size]) => typeof key === 'string' && size?.height && /secret/.test(key)),
  ).toEqual([]);
});

test.each([undefined, 'one line', 'three\nlines\nof text'])(
  'under the text %j, a key leaves the same screen as drawing afresh does',
  async (text) => {
    const size = { width: 60, height: 20 };
    const typed = await openDialog({ ...form().spec, text }, size);
    typed.draw();
    typed.press('x');
    const { name, spec } = form();
    name.value = 'x';
    const fresh = await openDialog({ ...spec, text }, size);
    expect(typed.draw().lines).toEqual(fresh.draw().lines);
  },
);
