import { expect, test } from 'vitest';
import { COMMANDS } from '../../source/commands/all-commands.js';
import { HEXCTRL_NAMES } from '../../source/keymap/hexctrl-names.js';
import { parseSequence } from '../../source/keymap/key-name.js';
import { UNFINISHED } from '../../source/keymap/keymap.js';
import { loadKeymap, parseKeymap, presetKeymap } from '../../source/keymap/load-keymap.js';
import { COUNT, withSamples } from '../../source/keymap/placeholders.js';
import { FEATURES } from '../../source/ui/all-features.js';
import { scratchFile } from '../support/scratch.js';

const keymapOf = (json: object) => parseKeymap('keys.json', JSON.stringify(json, null, 1), COMMANDS);

test.each(['default', 'vim'])(
  'the %s preset has real commands, and each key once in its one spelling',
  (name) => {
    const { bindings } = presetKeymap(name);
    for (const { keys, line } of bindings) {
      expect(parseSequence(keys)).toBe(keys);
      if (line !== COUNT) expect(COMMANDS.parse(withSamples(line))).toBeDefined();
    }
    const places = bindings.map(({ keys, mode }) => `${mode} ${keys}`);
    expect(places).toEqual([...new Set(places)]);
  },
);

test('every HexCtrl name loads', () => {
  for (const line of Object.values(HEXCTRL_NAMES)) expect(COMMANDS.parse(line)).toBeDefined();
  expect(
    keymapOf({ cmd_nav_datAEnd: ['Shift+CTRL+Num_Plus'] }).resolve([], 'ctrl+shift+num_plus', ['hex']),
  ).toBe('file-end');
});

test('every dialog command has its dialog', () => {
  const dialogs = FEATURES.flatMap((feature) => Object.keys(feature.dialogs ?? {}));
  const wanted = COMMANDS.all.map(({ name }) => name).filter((name) => name.endsWith('-dialog'));
  expect(dialogs).toEqual(expect.arrayContaining(wanted));
});

test("an entry replaces its command's keys, wins over a default, and leaves the rest", () => {
  const keymap = keymapOf({ CMD_SEARCH_DLG: ['alt+s', 'ctrl+g'], undo: [''], redo: [] });
  const resolve = (key: string) => keymap.resolve([], key, ['hex']);
  expect(['alt+s', 'ctrl+g', 'ctrl+f', 'ctrl+z', 'ctrl+y', 'ctrl+s'].map(resolve)).toEqual([
    'search-dialog',
    'search-dialog',
    undefined,
    undefined,
    undefined,
    'save',
  ]);
});

test('sequences, capitals and modes', () => {
  const keymap = keymapOf({ 'goto 0': ['v V'], modes: { text: { 'goto 1': ['f12'] } } });
  expect(keymap.resolve([], 'v', ['hex'])).toBe(UNFINISHED);
  expect(keymap.resolve(['v'], 'shift+v', ['hex'])).toBe('goto 0');
  expect(keymap.resolve([], 'v', ['text'])).toBeUndefined();
  expect([keymap.resolve([], 'f12', ['text']), keymap.resolve([], 'f12', ['hex'])]).toEqual([
    'goto 1',
    undefined,
  ]);
});

test('a key that the terminal cannot tell apart works where it can, and displaces nothing', () => {
  const keymap = keymapOf({ 'goto 1': ['ctrl+h', 'ctrl+i', 'ctrl+shift+f', 'ctrl+shift+u'] });
  expect(
    ['backspace', 'tab', 'ctrl+f', 'ctrl+shift+f', 'ctrl+u'].map((key) => keymap.resolve([], key, ['hex'])),
  ).toEqual(['erase-back', 'pane', 'search-dialog', 'goto 1', 'goto 1']);
});

test.each([
  [
    { CMD_SERCH_DLG: ['f5'] },
    'keys.json:2: CMD_SERCH_DLG: unknown command "CMD_SERCH_DLG"; did you mean "CMD_SEARCH_DLG"?',
  ],
  [{ save: ['f5', 'ctrl+pagedwn'] }, 'keys.json:4: save[1]: unknown key "pagedwn"; did you mean "pagedown"?'],
  [{ modes: { norml: {} } }, 'keys.json:3: modes.norml: unknown key; did you mean "normal"?'],
  [{ save: 5 }, 'keys.json:2: save: must be array'],
])('a broken keymap is refused with its place', (json, message) =>
  expect(() => keymapOf(json)).toThrow(message),
);

test('a keymap saved by a Windows tool reads as the clean one', () => {
  const path = scratchFile(Buffer.from('\ufeff{\r\n\r\n"save": ["F5"],\r\n}\r\n', 'utf16le'), 'keys.json');
  expect(loadKeymap(path, COMMANDS).keysFor('save', ['hex'])).toEqual(['f5']);
});
