import { Box } from 'ink';
import { render } from 'ink-testing-library';
import type { ReactElement } from 'react';
import { expect, onTestFinished, test } from 'vitest';
import { Buttons } from '../../../../source/ui/core/components/buttons.js';
import { Choice } from '../../../../source/ui/core/components/choice.js';
import { PlacesContext } from '../../../../source/ui/core/components/context.js';
import { DialogBox } from '../../../../source/ui/core/components/dialog-box.js';
import { Fields } from '../../../../source/ui/core/components/fields.js';
import { Frame } from '../../../../source/ui/core/components/frame.js';
import { Label } from '../../../../source/ui/core/components/label.js';
import { Lines } from '../../../../source/ui/core/components/lines.js';
import { Places } from '../../../../source/ui/core/components/places.js';
import { TextBox } from '../../../../source/ui/core/components/text-box.js';
import { Toggle } from '../../../../source/ui/core/components/toggle.js';
import { lookOf } from '../../../../source/ui/core/widgets/dialog-look.js';
import type { DialogSpec } from '../../../../source/ui/core/widgets/dialog.js';
import { ChoiceField, ToggleField } from '../../../../source/ui/core/widgets/fields.js';
import { Table } from '../../../../source/ui/core/widgets/table.js';
import { TextField } from '../../../../source/ui/core/widgets/text-field.js';
import { openDialog } from '../../../support/dialogs.js';
import { KEYS } from '../../../support/terminal.js';

/** Renders twice, as the editor does: once to lay out, and once to draw. */
function show(element: () => ReactElement, width = 30, height?: number) {
  const places = new Places();
  const tree = () => (
    <PlacesContext value={places}>
      <Box width={width} height={height} flexDirection="column">
        {element()}
      </Box>
    </PlacesContext>
  );
  const app = render(tree());
  onTestFinished(app.unmount);
  const rows = () => {
    app.rerender(tree());
    return app
      .lastFrame()!
      .replace(/\x1b\[[\d;]*m/g, '')
      .split('\n')
      .map((row) => row.trimEnd());
  };
  return { ...app, places, rows };
}

async function lookFor(spec: Partial<DialogSpec>, width: number, height: number) {
  const { ui } = await openDialog({ title: 'Title', ...spec });
  return lookOf(ui.dialog!, { width, height });
}

test('a label spells out control codes, and ends in an ellipsis where it is cut', () => {
  expect(show(() => <Label line={'a\x1b]0;b\x07\n\u202e'} />).rows()).toEqual([
    'a\\x1b]0;b\\x07\\x0a\\u{202e}',
  ]);
  expect(
    show(
      () => (
        <Box>
          <Label line="世界世界" />
        </Box>
      ),
      5,
    ).rows(),
  ).toEqual(['世界…']);
});

test('a choice and a toggle show their value, and the focus by colour', () => {
  const choice = show(() => <Choice text="u8" hasFocus />);
  const toggle = show(() => <Toggle text="Wrap" isOn hasFocus={false} />);
  expect([choice.rows(), toggle.rows()]).toEqual([['‹ u8 ›'], ['[x] Wrap']]);
  expect(choice.lastFrame()).toContain('\x1b[44m');
  expect(toggle.lastFrame()).not.toContain('\x1b');
});

test('lines are cut or padded to their rows', () => {
  expect(show(() => <Lines lines={['a', 'b', 'c']} rows={2} />).rows()).toEqual(['a', 'b']);
  expect(show(() => <Lines lines={['a']} rows={2} />).rows()).toEqual(['a', '']);
});

test('a frame has its title in the top edge', () => {
  const frame = (title: string) =>
    show(() => (
      <Frame title={title} width={12}>
        <Label line="in" />
      </Frame>
    )).rows();
  expect(frame('Go')).toEqual(['╭─ Go ─────╮', '│ in       │', '╰──────────╯']);
  expect(frame('A long title')[0]).toBe('╭─ A long…─╮');
});

test('buttons wrap, and underline their letters', async () => {
  const actions = ['Save', 'Skip', 'Cancel'].map((label) => ({ label, run: () => undefined }));
  const { buttons } = await lookFor({ actions }, 80, 24);
  const { rows, places, lastFrame } = show(() => <Buttons buttons={buttons} />, 20);
  expect(rows()).toEqual(['[ Save ] [ Skip ]', '[ Cancel ]']);
  expect(places.rectOf(buttons[1].name)).toEqual({ x: 9, y: 0, width: 8, height: 1 });
  expect(lastFrame()).toMatch(/\x1b\[4mk/);
});

test('fields line up, and share a row only where it is wide enough', async () => {
  const given = [
    new TextField({ label: 'To', placeholder: 'an offset' }),
    new ChoiceField({ label: 'Unit', choices: ['bytes'], inline: true }),
    new ToggleField({ label: 'Wrap' }),
  ];
  const { fields } = await lookFor({ fields: given }, 80, 24);
  const rowsAt = (width: number) => show(() => <Fields fields={fields} width={width} />, width).rows();
  expect(rowsAt(36)).toEqual(['To an offset          Unit ‹ bytes ›', '   [ ] Wrap']);
  expect(rowsAt(20)).toEqual(['To   an offset', 'Unit ‹ bytes ›', '     [ ] Wrap']);
});

test("a text box is edited by ink-text-input, from Ink's stdin, and only while it has the focus", () => {
  const field = new TextField({ label: '', value: 'a😀' });
  let hasFocus = true;
  const { stdin, rows, places } = show(
    () => <TextBox name="box" look={field.look()} hasFocus={hasFocus} mostWidth={30} />,
    6,
  );
  expect([rows(), places.cursor?.column]).toEqual([['a😀'], 3]);
  stdin.write(KEYS.backspace);
  expect([field.value, rows(), places.cursor?.column]).toEqual(['a', ['a'], 1]);
  stdin.write('bcdefgh');
  expect([field.value, rows(), places.cursor?.column]).toEqual(['abcdefgh', ['defgh'], 5]);
  stdin.write(KEYS.left);
  rows();
  expect(places.cursor?.column).toBe(4);
  hasFocus = false;
  rows();
  stdin.write('x');
  expect(field.value).toBe('abcdefgh');
});

test('on a low screen the table gives way, then the preview, then the gap above the buttons', async () => {
  const table = new Table({ columns: [{ title: '', width: 1, text: String }], count: () => 0, row: () => 0 });
  const actions = [{ label: 'OK', run: () => undefined }];
  const spec = { text: 'Text', preview: () => ['one', 'two'], table, tableRows: 5, actions };
  const at = async (height: number) => {
    const look = await lookFor(spec, 20, height);
    const { rows, places } = show(() => <DialogBox look={look} />);
    return [
      rows()
        .slice(1, -1)
        .map((row) => row.slice(2, -2).trim())
        .join(),
      places.rectOf('table').height,
    ];
  };
  expect(await at(12)).toEqual(['Text,one,two,,,,,,,[ OK ]', 5]);
  expect(await at(10)).toEqual(['Text,one,two,,,,,[ OK ]', 3]);
  expect(await at(9)).toEqual(['Text,one,,,,,[ OK ]', 3]);
  expect(await at(8)).toEqual(['Text,one,,,,[ OK ]', 3]);
});

test('a long question is cut at its end, so that its buttons stay in sight', async () => {
  const look = await lookFor(
    { text: 'a\nb\nc\nd\ne\nf', actions: [{ label: 'OK', run: () => undefined }] },
    20,
    5,
  );
  const rows = show(() => <DialogBox look={look} />).rows();
  expect(rows.slice(1, -1).map((row) => row.slice(2, -2).trim())).toEqual(['a', 'b', '[ OK ]']);
});
