import { expect, test } from 'vitest';
import {
  readPattern,
  readReplacement,
  surroundingsOf,
} from '../../../source/commands/search/typed-patterns.js';
import { editorOn } from '../../support/editor.js';

const HEX_PANE = { textPrefix: 'text:', isInTextPane: false };
const TEXT_PANE = { textPrefix: 'text:', isInTextPane: true };

test.each([
  ['cafe', 'cafe', 'text:cafe'],
  ['de ad ?? e?', 'de ad ?? e?', 'text:de ad ?? e?'],
  ['Hello', 'text:Hello', 'text:Hello'],
  ['bad', 'text:bad', 'text:bad'],
  [' ', 'text: ', 'text: '],
  ['http://a', 'text:http://a', 'text:http://a'],
  ['Error: no', 'text:Error: no', 'text:Error: no'],
  ['hex:cafe', 'hex:cafe', 'hex:cafe'],
  ['u32:1000', 'u32:1000', 'u32:1000'],
  ['utf16le:a', 'utf16le:a', 'utf16le:a'],
  ['regex:a+', 'regex:a+', 'regex:a+'],
])('"%s" is "%s" from the hex pane and "%s" from the text pane', (typed, fromHex, fromText) => {
  expect([readPattern(typed, HEX_PANE), readPattern(typed, TEXT_PANE)]).toEqual([fromHex, fromText]);
});

test('text is in the code page of the text pane', async () => {
  const { editor, run } = await editorOn(new Uint8Array(1));
  await run('set codepage cp1251', 'pane');
  expect(readPattern('cafe', surroundingsOf(editor))).toMatch(/^(cp|windows-)1251:cafe$/);
});

test.each([
  ['Hello', 'cafe', 'text:cafe'],
  ['Hello', 'hex:00', 'hex:00'],
  ['utf16le:Hello', 'Hi', 'utf16le:Hi'],
  ['u32:1000', '2000', 'u32:2000'],
  ['u32:1000', 'ff ff ff ff', 'ff ff ff ff'],
  ['cafe', 'beef', 'beef'],
  ['cafe', 'bee', 'bee'],
  ['cafe', 'Hi', 'text:Hi'],
])('after "%s", the replacement "%s" is "%s"', (pattern, typed, read) => {
  expect(readReplacement(typed, pattern, HEX_PANE)).toBe(read);
});

test('a replacement that could be a number or its bytes is refused', () => {
  expect(() => readReplacement('12345678', 'u32:1', HEX_PANE)).toThrow('u32:12345678 or hex:12345678');
});

test.each([
  ['replace text:Hello text:Hi --pad 00', 'Hi\0\0\0 Hello'],
  ['replace-all text:Hello text:Hi --pad text:-=', 'Hi-=- Hi-=-'],
  ['replace-all text:Hello ??6f --pad 20', 'Ho    Ho   '],
  ['replace-all text:Hello "" --pad 2e', '..... .....'],
  ['replace text:Hello text:Howdy --pad 00', 'Howdy Hello'],
])('%s keeps the size', async (line, result) => {
  const { run, bytes } = await editorOn(Buffer.from('Hello Hello'));
  await run(line);
  expect(String(await bytes())).toBe(result);
});

test.each([
  ['replace text:Hello text:Goodbye --pad 00', '2 bytes longer than a hit'],
  ['replace regex:H.+ text:Hi --pad 00', 'hits of one length'],
  ['replace text:Hello text:Hi --pad 00 --overwrite', 'exclude each other'],
])('%s is refused', async (line, reason) => {
  const { run, bytes } = await editorOn(Buffer.from('Hello'));
  await expect(run(line)).rejects.toThrow(reason);
  expect(String(await bytes())).toBe('Hello');
});
