import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';

const PNG = readFileSync('test/samples/templates/png.bin');

test.each([
  ['WID', 'chunks[0].data.width'],
  ['data.height', 'chunks[0].data.height'],
  ['13', 'chunks[0].length'],
  ['0xd', 'chunks[0].length'],
  ['ihdr', 'chunks[0]'],
])('field-find %s gives %s', async (text, path) => {
  const { run, answers } = await editorOn(PNG);
  await run(`field-find ${text}`);
  expect(answers.map((answer) => answer.text)).toEqual([path]);
});

test('the search selects, goes on in both directions, and in batch mode does not wrap', async () => {
  const { run, answers, editor } = await editorOn(PNG);
  await run('field-find crc', 'field-find-next', 'field-find-previous');
  expect(answers.map(({ text }) => text)).toEqual(['chunks[0].crc', 'chunks[1].crc', 'chunks[0].crc']);
  expect(editor.view.selection).toMatchObject({ spans: [{ start: 29n, end: 33n }] });
  await expect(run('field-find-previous')).rejects.toThrow('no field before the caret has "crc"');
});

test('there must be something to look for', async () => {
  const { run } = await editorOn(PNG);
  await expect(run('field-find-next')).rejects.toThrow('no field has been searched for');
  await expect(run('field-find ""')).rejects.toThrow('no text to look for');
});
