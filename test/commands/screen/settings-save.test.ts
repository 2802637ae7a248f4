import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSettings } from '../../../source/commands/core/settings-file.js';
import { DEFAULT_SETTINGS } from '../../../source/commands/core/settings.js';
import { BUILT_IN_NAMES } from '../../../source/commands/screen/save-settings.js';
import { settingsFileOf } from '../../../source/commands/screen/state.js';
import { BUILT_IN_THEMES } from '../../../source/ui/core/themes/theme.js';
import { editorOn } from '../../support/editor.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';

async function save(path: string, ...lines: string[]) {
  const { editor, run, messages } = await editorOn(new Uint8Array(4));
  settingsFileOf(editor).path = path;
  await run(...lines, 'settings-save');
  return messages;
}

const read = (path: string) => fs.readFileSync(path, 'utf8');

test.each([
  ['{}', '{ "group": 4 }'],
  ['{\n}\n', '{\n  "group": 4\n}\n'],
  ['{ // none\n}', '{ // none\n  "group": 4\n}'],
  ['{ "width": 8 }', '{ "width": 8, "group": 4 }'],
  ['{\n\t"width": 8 // narrow, yes\n}', '{\n\t"width": 8, // narrow, yes\n\t"group": 4\n}'],
  ['{\r\n    "width": 8, /* a\r\nb */\r\n}', '{\r\n    "width": 8, /* a\r\nb */\r\n    "group": 4,\r\n}'],
  [
    '// mine\n{\n  "group" : /* n */ "2", // "group": 1\n}',
    '// mine\n{\n  "group" : /* n */ 4, // "group": 1\n}',
  ],
  ['{"$schema":"x","version":1,"GROUP":2,"group":3}', '{"$schema":"x","version":1,"GROUP":4,"group":4}'],
])('only the value changes: %j', async (before, after) => {
  const path = scratchFile(before);
  expect(await save(path, 'set group 4')).toEqual([`Saved group to ${path}`]);
  expect(read(path)).toBe(after);
});

test('whatever the layout, the settings read back and every comment stays', async () => {
  const gap = fc
    .array(fc.constantFrom(' ', '\t', '\n', '\r\n', '\r', '// a, "b": }\n', '/* , */', '/*\n*/'), {
      maxLength: 3,
    })
    .map((parts) => parts.join(''));
  const objects = fc.constantFrom(
    '{ }',
    '{ "width" : 8 }',
    '{ "width" : 8 , }',
    '{ "pageSize" : 1 , "width" : 8 }',
  );
  const path = scratchFile('');
  await fc.assert(
    fc.asyncProperty(objects, fc.array(gap, { minLength: 10, maxLength: 10 }), async (object, gaps) => {
      const text = [...object.split(' '), ''].map((token, index) => gaps[index] + token).join('');
      fs.writeFileSync(path, text);
      const before = readSettings(path);
      await save(path, 'set page-size 4K', 'set hints off');
      expect(readSettings(path)).toEqual({ ...before, pageSize: 4096n, hints: false });
      const comments = (json: string) => json.match(/\/\/.*|\/\*[^]*?\*\//g);
      expect(comments(read(path))).toEqual(comments(text));
    }),
  );
});

test.each([
  ['UTF-8 with a mark', (text: string) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE without a mark', (text: string) => Buffer.from(text, 'utf16le').swap16()],
  ['a DOS end mark', (text: string) => Buffer.from(`${text}\x1a`)],
])('%s stays', async (_name, encode) => {
  const path = scratchFile(encode('{\r\n  "pageName": "Säite" // ü\r\n}\r\n'));
  await save(path, 'set page-name Блок', 'set mouse off');
  expect(fs.readFileSync(path)).toEqual(
    encode('{\r\n  "pageName": "Блок", // ü\r\n  "mouse": false\r\n}\r\n'),
  );
});

test('links and permissions stay', async () => {
  const path = scratchFile('{}');
  const [link, second] = [join(dirname(path), 'link'), join(dirname(path), 'second')];
  fs.chmodSync(path, 0o640);
  fs.symlinkSync(path, link);
  await save(link, 'set group 2');
  fs.linkSync(path, second);
  await save(link, 'set group 4');
  expect([fs.readlinkSync(link), fs.statSync(path).mode & 0o777, read(second)]).toEqual([
    path,
    0o640,
    '{ "group": 4 }',
  ]);
});

test('the file and its folders are made, but not for nothing', async () => {
  const path = join(scratchFolder(), 'a', 'b', 'settings.json');
  expect(await save(path)).toEqual([expect.stringContaining('no changed setting')]);
  expect(await save(path, 'set group 2', 'set group 1')).toEqual(['These settings are saved already']);
  expect(fs.existsSync(dirname(path))).toBe(false);
  await save(path, 'set page-size 0xffffffffffffffff', 'set scroll-step 50%', 'set unprintable 5');
  expect(read(path)).toMatch(/^{\n {2}"version": 1,\n/);
  expect(readSettings(path)).toEqual({
    ...DEFAULT_SETTINGS,
    pageSize: 2n ** 64n - 1n,
    scrollStep: '50%',
    unprintable: '5',
  });
});

test.each([
  ['{\n"width": 8', /:2: not valid JSON/],
  ['', /the file is empty/],
  ['[]', /must be object/],
  ['{ "version": 2 }', /reads version 1/],
  ['{ "widht": 2 }', /did you mean "width"/],
  ['{ "text-pane": false }', /cannot both be off/],
])('a file that is damaged, or would be, is refused and left: %j', async (text, cause) => {
  const path = scratchFile(text);
  await expect(save(path, 'set hex-pane off')).rejects.toThrow(cause);
  expect(read(path)).toBe(text);
});

test('a theme is saved so that it is found from any folder, and not if it is missing', async () => {
  const [path, theme] = [scratchFile('{}'), scratchFile('{}', 'mine.json')];
  await expect(save(path, 'set theme ligth')).rejects.toThrow('did you mean "light"');
  await expect(save(path, 'set keymap ./none.json')).rejects.toThrow('does not exist');
  await save(path, `set theme ${relative('.', theme)}`, 'set keymap vim');
  expect(readSettings(path)).toMatchObject({ theme, keymap: 'vim' });
  expect(BUILT_IN_NAMES.theme).toEqual(Object.keys(BUILT_IN_THEMES));
});

test('it is refused while the file is open, and in the library', async () => {
  const path = scratchFile('{}');
  await expect(save(path, `open ${path}`, 'set group 2')).rejects.toThrow('close it first');
  await expect((await editorOn(path)).run('settings-save')).rejects.toThrow('no settings file');
});
