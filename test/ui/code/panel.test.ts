import { expect, test } from 'vitest';
import { keyboardOn } from '../../support/keyboard.js';
import { hex, scratchFile } from '../../support/scratch.js';
import { alt, KEYS } from '../../support/terminal.js';
import { until } from '../../support/until.js';

const CODE = Buffer.concat([hex('55 e801000000 c3'), Buffer.alloc(3000, hex('4889e5'))]);
const FOCUS = KEYS.shiftTab;

async function panelOn(...args: Parameters<typeof keyboardOn>) {
  const session = await keyboardOn(...args);
  const text = () => session.draw().rows.join('\n');
  return { ...session, text, shows: (wanted: RegExp) => until(() => expect(text()).toMatch(wanted)) };
}

test('it follows the caret and the edits, and marks the bytes', async () => {
  const { press, shows, text, ui, view } = await panelOn(CODE, ['arch x86-64']);
  await press(alt('d'), KEYS.right, KEYS.right);
  await shows(/►0001 +e8 01 00 00 00 +call +0x7/);
  const highlights = ui.features.flatMap((feature) => [...(feature.highlights?.(view, ui) ?? [])]);
  expect(highlights.map(({ range }) => range)).toEqual([{ start: 1n, end: 6n }]);
  await press('02');
  await shows(/►0001 +e8 02 00 00 00 +call +0x8/);
  await press(alt('d'));
  expect(text()).not.toMatch('Disassembly');
});

test('keys that come before it has loaded act on the right instruction', async () => {
  const { press, bytes } = await panelOn(CODE, ['arch x86-64']);
  await press(alt('d'), FOCUS, KEYS.down, 'n');
  expect((await bytes()).subarray(0, 7)).toEqual(hex('55 9090909090 c3'));
});

test('its keys move by instructions and pages, follow, return and select', async () => {
  const { press, shows, view, text } = await panelOn(CODE, ['arch x86-64', 'disassembly']);
  await press(FOCUS, KEYS.up, KEYS.down, KEYS.enter);
  expect(view.caret).toBe(7n);
  await shows(/Enter Follow +Backspace Return +n No-op +a Assemble/);
  await press(KEYS.pageDown);
  const firstPage = view.caret;
  expect(firstPage).toBeGreaterThan(20n);
  await shows(new RegExp(`►00${firstPage.toString(16)} +48 89 e5`));
  await press(KEYS.backspace, KEYS.shiftDown);
  expect(view.selection).toMatchObject({ spans: [{ start: 1n, end: 7n }] });
  for (let step = 0; step < 20; step++) {
    await press(KEYS.down);
    expect(text()).toMatch(/►\w+ +48 89 e5.*\n +\w+ +48 89 e5/);
  }
  expect(view.caret).toBe(7n + 19n * 3n);
});

test('with no processor it offers a list', async () => {
  const { press, shows } = await panelOn(hex('00bf 7047'), ['disassembly']);
  await shows(/The processor is not known/);
  await press(FOCUS, KEYS.enter, 'cortex', KEYS.enter);
  await shows(/Disassembly: thumb[^]*►0000 +00 bf +nop[^]*bx +lr/);
});

test('it copes with no bytes, with the end, and with a change of size', async () => {
  const { run, shows } = await panelOn(new Uint8Array(), ['arch x86', 'disassembly']);
  await shows(/No bytes here/);
  await run('insert 90c3', 'goto end');
  await shows(/0000 +90 +nop[^]*0001 +c3 +ret/);
  await run('resize 1');
  await shows(/►0000 +90 +nop +\n +\n/);
});

test('decoding starts afresh after the gap of a HEX file', async () => {
  const file = scratchFile(':0210000090E876\n:021004005BC3CC\n:00000001FF\n', 'image.hex');
  const { shows } = await panelOn(file, ['arch x86', 'disassembly']);
  await shows(/►1000 +90 +nop.*\n +1001 +e8 +\.byte.*\n +1004 +5b +pop/);
});
