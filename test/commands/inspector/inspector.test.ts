import { expect, test } from 'vitest';
import { NegativeAnswer } from '../../../source/engine/base/errors.js';
import { editorOn } from '../../support/editor.js';
import { hex } from '../../support/scratch.js';

test.each([
  ['u16', '513'],
  ['u16be', '258'],
  ['uint16 --big-endian', '258'],
  ['I24BE --hex', '0x010203'],
  ['double', '5.447603722011605e-270'],
  ['time32_t', '1972-02-19T00:06:25Z'],
  ['UTF-16be', '"Ă" (U+0102)'],
])('inspect %s prints %s', async (words, text) => {
  const { run, answers } = await editorOn(hex('0102030405060708'));
  await run(`inspect ${words}`);
  expect(answers.map((answer) => answer.text)).toEqual([text]);
});

test('with no type it gives every type that the bytes suffice for', async () => {
  const { run, answers } = await editorOn(hex('00 00 ff'));
  await run('goto 2', 'inspect');
  expect(answers.map(({ data }) => [data.type, data.value])).toEqual([
    ['u8', 255n],
    ['i8', -1n],
    ['bits', '11111111'],
    ['ascii', null],
    ['utf8', null],
  ]);
});

test('the date settings change the text, and not the value for programs', async () => {
  const { run, answers } = await editorOn(hex('ffffff7f'));
  await run('set date-order dmy', 'set date-separator /', 'inspect time32');
  expect(answers).toMatchObject([{ text: '19/01/2038 03:14:07', data: { value: '2038-01-19T03:14:07Z' } }]);
});

test('too few bytes is an error; bytes that are no such value are a negative answer', async () => {
  const { run } = await editorOn(new Uint8Array(4));
  await expect(run('inspect u64')).rejects.toThrow('u64 needs more than the 4 bytes left at 0x00000000');
  await expect(run('inspect dos-time')).rejects.toThrow(NegativeAnswer);
  await expect(run('inspect filetme')).rejects.toThrow('did you mean "filetime"');
});

test('a value is set in one undo step, and the caret stays', async () => {
  const { run, hex: bytes, editor } = await editorOn(new Uint8Array(5));
  await run('goto 1', 'inspect-set i24be -2');
  expect([await bytes(), editor.view.caret]).toEqual(['00fffffe00', 1n]);
  await expect(run('inspect-set u8 256')).rejects.toThrow('does not fit');
  await run('undo');
  expect(await bytes()).toBe('0000000000');
});

test('a value of another length moves what follows only in insert mode', async () => {
  const { run, hex: bytes, messages } = await editorOn(hex('ac02 ee ff'));
  await run('inspect-set uleb128 1');
  expect([await bytes(), messages]).toEqual(['8100eeff', []]);
  await run('insert-mode on', 'inspect-set uleb128 1');
  expect(await bytes()).toBe('01eeff');
  await run('insert-mode off', 'inspect-set utf8 é');
  expect([await bytes(), messages]).toEqual([
    'c3a9ff',
    [expect.stringContaining('wrote 2 bytes over a value of 1')],
  ]);
});
