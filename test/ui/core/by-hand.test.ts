import { describe, expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { keyboardOn } from '../../support/keyboard.js';
import { hex } from '../../support/scratch.js';
import { command, ctrl, KEYS, pasted } from '../../support/terminal.js';

const { right, enter, esc } = KEYS;

describe.each([
  ['a cut', ['v', right, ctrl('x')], '2233'],
  ['Delete', [KEYS.delete], '112233'],
  ['a shorter replacement', [command('replace 1122 ff')], '00ff33'],
  ['a longer replacement of all', [command('replace-all 11 aabb')], '00aabb2233'],
  ['a paste that runs off the end', [right, right, right, pasted('aabb')], '001122aabb'],
  [
    'a second paste after one that reached the end',
    [right, right, pasted('aabb'), pasted('cc')],
    '0011aabbcc',
  ],
  ['typing off the end', [right, right, right, 'aab'], '001122aab0'],
])('in overwrite mode %s', (_name, keys, resized) => {
  test('asks, and Enter keeps the size', async () => {
    const { press, view, ui } = await keyboardOn(hex('00112233'));
    await press(...keys);
    expect([ui.dialog?.spec.title, view.document.size]).toEqual(['Change the size?', 4n]);
    await press(enter);
    expect([ui.dialog, view.document.size]).toEqual([undefined, 4n]);
  });

  test('is done once that is answered, and the bar says by how much', async () => {
    const { press, hex: result, draw } = await keyboardOn(hex('00112233'));
    await press(...keys);
    await press(right, enter);
    expect(await result()).toBe(resized);
    expect(draw().rows.join()).toMatch(new RegExp(`size \\+?${resized.length / 2 - 4} `));
  });
});

test('the rest of what was being typed does not answer the question', async () => {
  const { press, bytes, ui } = await keyboardOn(Buffer.from('ab'), ['pane text']);
  await press('carrot');
  expect([(await bytes()).toString(), ui.dialog?.spec.title]).toEqual(['ca', 'Change the size?']);
});

test.each([
  ['insert mode', ['i', 'v', right, ctrl('x')], '2233'],
  [
    'a command that is for resizing',
    [command('delete'), command('insert ffee'), command('resize 6')],
    'ffee11223300',
  ],
  ['typing with the caret put past the end', [command('goto end'), 'aabb'], '00112233aabb'],
])('%s asks nothing', async (_name, keys, wanted) => {
  const { press, hex: result, ui } = await keyboardOn(hex('00112233'));
  await press(...keys);
  expect([await result(), ui.dialog]).toEqual([wanted, undefined]);
});

test('a script is asked nothing', async () => {
  const { run, hex: result } = await editorOn(hex('00112233'));
  await run('replace 1122 ff', 'select 0..1', 'cut');
  expect(await result()).toBe('ff33');
});

test.each([
  [[], /^ 0x1F of 15.6 KiB {3}byte 31 of 15960 /],
  [['set offsets dec'], /^ 31 of 15.6 KiB {3}byte 0x1F of 15960 /],
  [['base 0x8000000'], /^ 0x800001F {3}byte 31 of 15960 /],
])('after %j the bar has the offset in both bases, and the exact size', async (lines, wanted) => {
  const { draw } = await keyboardOn(new Uint8Array(15_960), ['goto 31', ...lines]);
  expect(draw().rows.at(-2)).toMatch(wanted);
});

test('Esc and a letter in one packet close a dialog, and then the letter acts', async () => {
  const { press, ui, view } = await keyboardOn(hex('00112233'));
  await press(ctrl('g'), '2', '\x1b>');
  expect([ui.dialog, view.caret]).toEqual([undefined, 3n]);
  await press(ctrl('g'), '\x1bv', esc);
  expect([ui.dialog, view.document.modified]).toEqual([undefined, false]);
});

test('with no dialog to close, an unbound Alt chord types nothing', async () => {
  const { press, view } = await keyboardOn(hex('00112233'), ['pane text']);
  await press('\x1ba', '\x1b7');
  expect(view.document.modified).toBe(false);
});

test.each([
  ['a copy', ['y']],
  ['a copy in a format', [command('copy base64')]],
  ['a copy of the offset', [command('copy offset')]],
  ['a fill', ['=', 'ff', enter]],
  ['an operation', [ctrl('o'), '5a', enter]],
  ['a bookmark', ['m']],
])('%s ends select mode', async (_name, keys) => {
  const { press, view } = await keyboardOn(new Uint8Array(64));
  await press('v', right, right, ...keys, KEYS.down);
  expect([view.selection, view.caret]).toEqual([undefined, 18n]);
});

test('typing where Down has left the caret, past the end, asks', async () => {
  const { press, ui } = await keyboardOn(new Uint8Array(20));
  await press(command('goto 8'), KEYS.down, 'f');
  expect(ui.dialog?.spec.title).toBe('Change the size?');
});

test('Enter after a stray word answers no question', async () => {
  const { press, ui } = await keyboardOn(hex('00'));
  await press('ff', ctrl('q'), 'no', enter);
  expect([ui.dialog?.spec.title, ui.message?.text]).toEqual(['Quit', expect.stringMatching(/Enter choose/)]);
});

test('Enter in the empty palette changes nothing', async () => {
  const { press, hex: result } = await keyboardOn(hex('00'));
  await press('ff', ctrl('p'), enter);
  expect(await result()).toBe('ff');
});

test.each([enter, ctrl('r')])('%j on a hit opens Replace on the new value', async (key) => {
  const { press, hex: result } = await keyboardOn(hex('41 e8030000 42'));
  await press(ctrl('f'), 'u32:1000', enter, key, '2000', enter);
  expect(await result()).toBe('41d007000042');
});

test('an Enter too many on a hit changes nothing, whatever With held before', async () => {
  const { press, hex: result } = await keyboardOn(hex('4142 4142'), ['insert-mode']);
  await press(ctrl('r'), '41', enter, 'ff', enter, esc, ctrl('f'), '42', enter, enter, enter);
  expect(await result()).toBe('ff424142');
});

test('advice in the text pane names no key that would type', async () => {
  const { press, ui } = await keyboardOn(hex('00'), ['hex-pane off']);
  await press(KEYS.tab);
  expect(ui.message?.text).toBe('the hex pane is hidden; Ctrl+P hex-pane shows it');
});

describe('in cells that are not hex bytes', () => {
  const [WORDS, DECIMAL] = [
    ['set group 4', 'byte-order little'],
    ['set group 4', 'cells decimal'],
  ];
  const BYTES = '4142e80300004344';

  test.each([[WORDS], [DECIMAL]])(
    'typing over a hit that starts inside one is refused: %j',
    async (lines) => {
      const { press, hex: result } = await keyboardOn(hex(BYTES), [...lines, 'find u32:1000']);
      await press('2000', enter);
      expect(await result()).toBe(BYTES);
    },
  );

  test.each([
    [DECIMAL, '1,000', BYTES],
    [DECIMAL, '007', '0700000000004344'],
    [['cells signed'], '+5', '0542e80300004344'],
    [['cells float'], '1e-60', BYTES],
  ])('after %j, %s and Enter give %s', async (lines, typed, wanted) => {
    const { press, hex: result } = await keyboardOn(hex(BYTES), lines);
    await press(typed, enter);
    expect(await result()).toBe(wanted);
  });

  test.each([
    [WORDS, '20005000 0x08000101', 'a', '0050002001010008'],
    [WORDS, '20005000', 'h', '2000500000004344'],
    [WORDS, '2000', 'a', BYTES],
    [DECIMAL, '10 20', 'a', '0a00000014000000'],
    [['cells binary'], '10101010', 'a', 'aa42e80300004344'],
  ])('after %j, a paste of %s asks, and %s gives %s', async (lines, text, answer, wanted) => {
    const { press, hex: result } = await keyboardOn(hex(BYTES), lines);
    await press(pasted(text));
    expect(await result()).toBe(BYTES);
    await press(answer);
    expect(await result()).toBe(wanted);
  });
});

test('while following, a goto wins over growth that came during its dialog', async () => {
  const { press, draw, view } = await keyboardOn(new Uint8Array(30), ['follow on']);
  draw();
  await press(ctrl('g'), '4');
  view.document.events.emit({ kind: 'grown' });
  draw();
  await press(enter);
  draw();
  expect(view.caret).toBe(4n);
});
