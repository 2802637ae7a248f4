import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../source/commands/all-commands.js';
import { parseKeymap } from '../../source/keymap/load-keymap.js';
import { editorOn } from '../support/editor.js';
import { keyboardOn } from '../support/keyboard.js';
import { hex, scratchFile } from '../support/scratch.js';
import { ctrl, KEYS } from '../support/terminal.js';

const { right, end, esc, down } = KEYS;
const alt = (key: string) => `\x1b${key}`;

const under = (keymap: object, content = '0011223344556677', ...lines: string[]) =>
  keyboardOn(hex(content), [`set keymap ${scratchFile(JSON.stringify(keymap), 'keys.json')}`, ...lines]);

describe('a keymap with no modes', () => {
  const KEYMAP = {
    '<count>': ['alt+1', 'alt+2', 'alt+3', 'alt+4'],
    'op not <motion>': ['Q'],
    'fill <byte> <motion>': ['G'],
    'write 99': ['h'],
    'insert-mode': ['i'],
  };

  test.each([
    ['a count before a motion', [alt('3'), right, 'ff'], '001122ff44556677'],
    ['a count of several digits', [alt('1'), '0', right, KEYS.left, 'ff'], '00112233445566ff'],
    ['a count before an edit', [alt('3'), 'h'], '9999993344556677'],
    ['which is one undo step', [alt('3'), 'h', ctrl('z')], '0011223344556677'],
    ['a count that a switch ignores', [alt('2'), 'i', 'ff'], 'ff0011223344556677'],
    ['an operator', [right, 'Q', end], '00eeddccbbaa9988'],
    ['counts that multiply', [alt('2'), 'Q', alt('2'), right], 'ffeeddcc44556677'],
    ['an operator twice, for the row', [right, 'QQ'], 'ffeeddccbbaa9988'],
    ['an operator on a selection', ['v', right, 'Q'], 'ffee223344556677'],
    ['a byte and then a motion', ['G', 'ab', alt('2'), right], 'abab223344556677'],
    ['an operator dropped by Esc', ['Q', esc, right, 'ff'], '00ff223344556677'],
    ['an operator before what is no motion', ['Q', 'h'], '0011223344556677'],
    ['a motion that goes nowhere', ['Q', down], '0011223344556677'],
  ])('has %s', async (_name, keys, wanted) => {
    const { press, hex: result } = await under(KEYMAP);
    await press(...keys);
    expect(await result()).toBe(wanted);
  });

  test('asks once before a counted edit runs off the end, and until then changes nothing', async () => {
    const { press, hex: result, ui } = await under(KEYMAP, '0011');
    await press(alt('3'), 'h');
    expect([await result(), ui.dialog?.spec.title]).toEqual(['0011', 'Change the size?']);
    await press('r');
    expect(await result()).toBe('999999');
  });

  test('shows the keys so far on the last line if there is no info bar', async () => {
    const { press, draw } = await under(KEYMAP, '00', 'set info-bar off');
    await press('G', 'a');
    expect(draw().rows.at(-1)).toMatch(/^ Ga \.\.\./);
  });
});

describe('a keymap written for the plain vim keys', () => {
  test('still replaces and unbinds by the names of the plain commands', async () => {
    const keymap = {
      extends: 'vim',
      modes: { normal: { right: ['n'], delete: [], cut: [] }, edit: { 'mode normal': ['f1'] } },
    };
    const { press, hex: result } = await under(keymap);
    await press('xdln', 'Rff', KEYS.f1, 'ee');
    expect(await result()).toBe('00ff223344556677');
  });

  test('wins with a key for one pane', async () => {
    const { press, hex: result } = await under({ extends: 'vim', modes: { hex: { 'write 99': ['t'] } } });
    await press('t');
    expect(await result()).toBe('9911223344556677');
  });

  test('gets no counts unless it extends vim', async () => {
    const { press, hex: result } = await under({ modes: { normal: { delete: ['x'] } } });
    await press('3x');
    expect(await result()).toBe('11223344556677');
  });
});

test('a key that only a protocol tells apart keeps its binding, and is the plain key without one', async () => {
  const { press, hex: result } = await under({ 'write 99': ['ctrl+h'] }, '0011');
  await press('\x1b[104;5u', '\x1b[105;5u', 'x');
  expect(await result()).toBe('9978');
});

test.each([
  [{ '<count>': ['x'] }, /<count>.*one key from 1 to 9/],
  [{ 'goto <motion>': ['x'] }, /OFFSET is missing/],
])('%j is refused', (json, message) =>
  expect(() => parseKeymap('keys.json', JSON.stringify(json), COMMANDS)).toThrow(message),
);

test('a script has counts and motions too', async () => {
  const { run, hex: result } = await editorOn(hex('0011223344'));
  await run('with-count 2 right', 'with-motion row-end "op not"', 'vim-delete left --times 2');
  expect(await result()).toBe('ddccbb');
  await expect(run('with-count 9 "op not"')).rejects.toThrow('nothing is selected');
});

test('while typing, keys that only begin a sequence are typed', async () => {
  const keymap = { extends: 'vim', modes: { edit: { 'vim-escape': ['esc', 'j k'] } } };
  const { press, bytes, editor } = await under(keymap, '', 'pane text');
  await press('imajjorjk', 'aj', esc);
  expect([(await bytes()).toString(), editor.isTyping]).toEqual(['majjorj', false]);
});
