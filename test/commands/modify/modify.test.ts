import { expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile } from '../../support/scratch.js';

test.each([
  ['op div 0', 'division by zero'],
  ['op div 0.0 --type f64', 'division by zero'],
  ['op div 1e-60 --type f32', 'division by zero'],
  ['op add 256', '256 does not fit u8 (0 to 255)'],
  ['op sub -129 --type i8', '-129 does not fit i8'],
  ['op mul 1e40 --type f32', 'does not fit f32'],
  ['op add 1.5', '"1.5" is not a number'],
  ['op xor ff', 'for hex write 0xff'],
  ['op xor 1 --type f32', 'xor is a bit operation, and f32 is a float'],
  ['op bitrev --type f64', 'is a float'],
  ['op shl 16 --type u16', 'the count must be 0 to 15'],
  ['op shr -1', 'the count must be 0 to 7'],
  ['op add', 'add needs a value'],
  ['op not 1', 'not takes no value'],
  ['op mul --key 0102', 'mul takes no key'],
  ['op xor 1 --key 0102', 'not both'],
  ['op xor --key 0102 --type u16', 'a key works byte by byte'],
  ['op xro 1', 'did you mean "xor"'],
  ['fill abc', 'odd number of hex digits'],
  ['fill ""', 'the data is empty'],
  ['fill 00 --seed 1', '--seed goes with random'],
])('"%s" is refused before anything runs', async (command, cause) => {
  const { editor } = await editorOn(hex('00'));
  expect(() => editor.commands.parse(command)).toThrow(cause);
});

test('an empty file is neither a pattern nor a key', async () => {
  const { run, hex: content } = await editorOn(hex('0102'));
  const path = scratchFile('');
  await expect(run('select-all', `fill file:${path}`)).rejects.toThrow('the data is empty');
  await expect(run(`op xor --key file:${path}`)).rejects.toThrow('the key is empty');
  expect(await content()).toBe('0102');
});

test.each(['fill 00', 'op not'])(
  '"%s" needs a selection, keeps it, and is one undo step',
  async (command) => {
    const { editor, run, hex: content } = await editorOn(hex('ffffffff'));
    await expect(run(command)).rejects.toThrow('nothing is selected');
    await run('select 0:1 2:1', command);
    expect(await content()).toBe('00ff00ff');
    expect(editor.view.selection).toMatchObject({ spans: [{ start: 0n }, { start: 2n }] });
    await run('undo');
    expect(await content()).toBe('ffffffff');
  },
);

test('a word operation on one byte says that it changed nothing', async () => {
  const { editor, run, messages } = await editorOn(hex('0102'));
  await run('select 0:1', 'op add 1 --type u16');
  expect(messages).toEqual(['1 byte left unchanged: a tail shorter than 2 bytes (one u16)']);
  expect(editor.view.document.modified).toBe(false);
});

test('a seed fixes a random fill, and without one each fill differs', async () => {
  const { run, hex: content } = await editorOn(new Uint8Array(64));
  const filled = async (command: string) => run('select-all', command).then(content);
  const commands = [
    'fill random --seed 1',
    'fill random --seed 2',
    'fill random-fast --seed 1',
    'fill random',
    'fill random',
  ];
  const results = [];
  for (const command of commands) results.push(await filled(command));
  expect(new Set(results).size).toBe(5);
  expect(await filled(commands[0]!)).toBe(results[0]);
});

test.each([4, 100])('the %i rows of a rectangle get different random bytes', async (rows) => {
  const { run, hex: content } = await editorOn(new Uint8Array(16 * rows));
  await run(`select-block 0 8 ${rows}`, 'fill random --seed 3');
  const lines = (await content()).match(/.{32}/g)!;
  expect(new Set(lines).size).toBe(rows);
  expect(lines.every((line) => line.endsWith('0'.repeat(16)))).toBe(true);
});
