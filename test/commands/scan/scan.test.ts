import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { findListOf } from '../../../source/commands/scan/state.js';
import { NegativeAnswer } from '../../../source/engine/base/errors.js';
import { editorOn } from '../../support/editor.js';
import { imageOf, sample } from '../../support/scanning.js';
import { scratchFolder } from '../../support/scratch.js';
import { until } from '../../support/until.js';

const PNG = sample('png.bin');
const { bytes, offsets } = imageOf(
  [
    ['png', PNG],
    ['gzip', gzipSync('hello')],
  ],
  16,
);

test('scan answers for the bytes as they are now, or for the selection', async () => {
  const { run, answers } = await editorOn(bytes);
  await run('insert 00', 'scan');
  expect(answers.splice(0).map(({ data }) => data)).toEqual([
    { offset: 17n, size: BigInt(PNG.length), format: 'png', description: expect.stringContaining('PNG') },
    { offset: BigInt(offsets[1] + 1), size: 25n, format: 'gzip', description: 'gzip stream of 5 bytes' },
  ]);
  const folder = join(scratchFolder(), 'new');
  await run(`select ${offsets[1]}..`, `scan --extract ${folder}`);
  expect(answers.length).toBe(1);
  expect(readFileSync(join(folder, readdirSync(folder)[0]), 'utf8')).toBe('hello');
  await expect(run('select 0..40', 'scan')).rejects.toThrow(NegativeAnswer);
});

test('scan-select takes a find by its format or its number, for other commands to work on', async () => {
  const { run, bytes: content } = await editorOn(bytes);
  const path = join(scratchFolder(), 'out');
  await run('scan-select PNG', `write-selection ${path}`);
  expect(readFileSync(path)).toEqual(PNG);
  await expect(run('scan-select 3')).rejects.toThrow('the scan has only 2 finds');
  await expect(run('scan-select elf')).rejects.toThrow('no "elf" was found');
  await run('scan-select 2', 'open-inside');
  expect(String(await content())).toBe('hello');
});

test('the list is kept until the bytes change or the scan is stopped', async () => {
  const { run, editor } = await editorOn(bytes);
  const list = findListOf(editor.view.document);
  const filled = async () => {
    list.refresh(editor);
    await until(() => expect(list.state).toBe('complete'));
    return list.finds;
  };
  list.refresh(editor);
  list.job!.cancel();
  const first = await filled();
  expect(first.map(({ offset }) => Number(offset))).toEqual(offsets);
  expect(await filled()).toBe(first);
  await run('insert 00');
  expect((await filled()).map(({ offset }) => Number(offset) - 1)).toEqual(offsets);
});
