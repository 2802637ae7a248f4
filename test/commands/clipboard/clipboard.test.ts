import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import type { Screen } from '../../../source/commands/core/frontend.js';
import { quoteWord } from '../../../source/commands/core/grammar/words.js';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';

const SAMPLE = hex('00 01 41 42 FE FF');

afterEach(() => vi.unstubAllEnvs());

async function copied(bytes: Uint8Array, ...commands: string[]) {
  const { run, answers } = await editorOn(bytes);
  await run('select-all', ...commands);
  return answers.at(-1)!.text;
}

async function editorWithScreen(bytes: Uint8Array) {
  for (const name of ['TMUX', 'STY', 'TERM']) vi.stubEnv(name, '');
  const session = await editorOn(bytes);
  const sent: string[] = [];
  const screen = { send: (sequence: string) => void sent.push(sequence) } as Screen;
  session.editor.frontend = { ...session.editor.frontend, screen };
  return { ...session, sent };
}

test.each([
  ['hex', '00014142FEFF'],
  ['hex-le', 'FFFE42410100'],
  ['hex-formatted', '00 01 41 42 FE FF'],
  ['text', '..AB..'],
  ['utf16', '\u0100\u4241\ufffe'],
  ['base64', 'AAFBQv7/'],
  ['c-array', 'unsigned char data[6] = {\n    0x00, 0x01, 0x41, 0x42, 0xFE, 0xFF\n};'],
  ['grep', '\\x00\\x01\\x41\\x42\\xFE\\xFF'],
  ['offset', '0x00000000'],
])('copy %s', async (format, expected) => {
  expect(await copied(SAMPLE, `copy ${format}`)).toBe(expected);
});

test('copied text follows the case, the groups, the rows and the code page of the screen', async () => {
  const bytes = Buffer.from('\xc0BCDEFGHIJKLMNOPQRST', 'latin1');
  const look = ['set case lower', 'set group 2', 'set width 8', 'set codepage cp1251'];
  expect(await copied(bytes, ...look, 'select 5..18', 'copy hex-formatted')).toBe(
    '46 4748\n494a 4b4c 4d4e 4f50\n5152',
  );
  expect(await copied(bytes, ...look, 'select 0:2', 'copy text')).toBe('\u0410B');
  expect((await copied(bytes, ...look, 'select-block 1 3 2', 'copy screen')).split('\n')).toEqual([
    'Offset    0001 0203 0405 0607  CP1251',
    '00000000    42 4344             BCD',
    '00000008    4a 4b4c             JKL',
  ]);
});

test('no copied text holds a control sequence', async () => {
  expect(await copied(Buffer.from('a\x1b[2J\x9b\n', 'utf16le'), 'copy utf16')).toBe('a.[2J.\n');
  expect(await copied(Buffer.from('a\x1b[2J\n'), 'copy text')).toBe('a.[2J.');
});

test('formats run on unbroken across chunks', async () => {
  const bytes = seededBytes(120_001);
  expect(await copied(bytes, 'copy base64')).toBe(bytes.toString('base64'));
  expect(await copied(bytes, 'set case lower', 'copy hex-le')).toBe(
    Buffer.from(bytes).reverse().toString('hex'),
  );
  expect((await copied(bytes, 'copy c-array')).match(/^ {4}(0x.., ){15}0x..,$/gm)).toHaveLength(7500);
  expect((await copied(bytes, 'set width 7', 'copy hex-formatted')).match(/^(.. ){6}..$/gm)).toHaveLength(
    17_143,
  );
  const text = 'a\u20ac\u00e9'.repeat(20_001);
  expect(await copied(Buffer.from(text), 'set codepage utf8', 'copy text')).toBe(text);
});

test('every hex form pastes back as the bytes that were copied', async () => {
  const format = fc.constantFrom('hex', 'hex-formatted', 'c-array', 'grep', 'screen');
  const look = fc.tuple(
    fc.integer({ min: 1, max: 40 }),
    fc.integer({ min: 1, max: 5 }),
    fc.constantFrom('hex', 'dec'),
  );
  const bytes = fc.uint8Array({ minLength: 20, maxLength: 90 });
  const property = fc.asyncProperty(
    bytes,
    fc.nat(19),
    format,
    look,
    async (data, start, name, [width, group, offsets]) => {
      const settings = [`set width ${width}`, `set group ${group}`, `set offsets ${offsets}`];
      const text = await copied(data, ...settings, `select ${start}..`, `copy ${name}`);
      const target = await editorOn(new Uint8Array());
      await target.run(`paste-text ${quoteWord(`${text}\n`.replaceAll('\n', '\r'))}`);
      expect(await target.bytes()).toEqual(Buffer.from(data.subarray(start)));
    },
  );
  await fc.assert(property, { numRuns: 150 });
});

test.each([
  ['\ufeffde:ad\r\n\r\nBE,ef\r\n', 'deadbeef'],
  ['"\\xde\\xad"', 'dead'],
  ['unsigned char a[] = {\n  0x1, /* one */ 0x02, // two\n};\nunsigned int a_len = 2;', '0102'],
])('pasted hex %j', async (text, expected) => {
  const { run, hex: content } = await editorOn(new Uint8Array());
  await run(`paste-text ${quoteWord(text)}`);
  expect(await content()).toBe(expected);
});

test.each([
  ['hello', 'cannot paste: "hello" is not hex'],
  ['dead\nbee', 'cannot paste line 2: "bee" has an odd number of hex digits'],
  ['{ 10, 20 }', '"10" is not a byte such as 0x1f'],
  [' ', 'nothing to paste'],
])('a paste of %j changes nothing', async (text, cause) => {
  const { editor, run } = await editorOn(SAMPLE);
  await expect(run(`paste-text ${quoteWord(text)}`)).rejects.toThrow(cause);
  expect(editor.view.document.modified).toBe(false);
});

test('the text pane takes a paste in its code page, as one undo step', async () => {
  const { editor, run, hex: content } = await editorOn(SAMPLE);
  editor.view.pane = 'text';
  await expect(run('paste-text \u0416')).rejects.toThrow('\u0416');
  await run('set codepage cp1251', 'paste-text "\u0416\rab"');
  expect(await content()).toBe('c60a6162feff');
  await run('undo');
  expect(await content()).toBe('00014142feff');
});

test.each([
  [['copy', 'goto 0', 'paste'], '41424142feff'],
  [['copy', 'goto 5', 'paste'], '00014142fe4142'],
  [['copy', 'goto 0', 'paste --insert'], '414200014142feff'],
  [['cut', 'insert-mode on', 'goto 1', 'paste'], '00414201feff'],
  [['select-block 0 1 3 --stride 2', 'cut', 'goto end', 'paste'], '0142ff0041fe'],
  [['copy hex-le', 'paste --as hex'], '00014241feff'],
  [['copy hex', 'paste --as text'], '000134313432'],
  [['copy text', 'paste --as utf16'], '000141004200'],
  [['copy base64', 'goto 0', 'paste --as base64'], '41424142feff'],
])('%j', async (commands, expected) => {
  const { run, hex: content } = await editorOn(SAMPLE);
  await run('select 2:2', ...commands);
  expect(await content()).toBe(expected);
});

test.each(['copy', 'copy hex'])("%s keeps its bytes through another program's write", async (copy) => {
  const path = scratchFile('old!');
  const { editor, run } = await editorOn(path);
  await run('select all', copy);
  writeFileSync(path, 'new!', { flag: 'r+' });
  const pasted = Buffer.alloc(4);
  await editor.clipboard.read(0n, pasted);
  expect(String(pasted)).toBe('old!');
});

test('a cut that is refused leaves the clipboard as it was', async () => {
  const { editor, run } = await editorOn(SAMPLE);
  await expect(run('paste')).rejects.toThrow('nothing has been copied');
  await expect(run('select 0:1', 'copy', 'select-all', 'read-only on', 'cut')).rejects.toThrow('read-only');
  expect(editor.clipboard.size).toBe(1n);
});

test('on screen, a copy goes to the terminal as the active pane shows it', async () => {
  const { editor, run, sent, messages } = await editorWithScreen(SAMPLE);
  await run('copy');
  expect(messages.at(-1)).toContain('Ctrl+Q');
  await run('select 2:2', 'copy');
  editor.view.pane = 'text';
  await run('copy');
  expect(sent).toEqual([`\x1b]52;c;${btoa('4142')}\x07`, `\x1b]52;c;${btoa('AB')}\x07`]);
});

test('what is too large for the terminal is still copied, and a file is offered', async () => {
  const { editor, run, sent, messages } = await editorWithScreen(seededBytes(40_000));
  await run('select-all', 'copy');
  expect(messages.at(-1)).toMatch(/too large.*write-selection/);
  expect(editor.clipboard.size).toBe(40_000n);
  await expect(run('copy grep')).rejects.toMatchObject({ choices: [{ label: 'Write to a file' }] });
  expect(sent).toEqual([]);
});

test('a selection is written to a file, which only --force replaces', async () => {
  const { run } = await editorOn(SAMPLE);
  const path = join(scratchFolder(), 'part');
  await run('select 0:1 2:2', `write-selection ${path}`);
  await expect(run(`write-selection ${path} --format hex`)).rejects.toThrow('--force');
  expect(readFileSync(path)).toEqual(hex('004142'));
  await run(`write-selection ${path} --format hex --force`);
  expect(readFileSync(path, 'utf8')).toBe('004142\n');
});

test('a file is inserted, or written over what is there', async () => {
  const { run, hex: content } = await editorOn(SAMPLE);
  const path = scratchFile(hex('aabb'));
  await run('goto 1', `insert-file ${path}`, `insert-file ${path} --overwrite`);
  expect(await content()).toBe('00aabbaabb42feff');
  await expect(run(`insert-file ${path}.absent`)).rejects.toThrow('no such file');
});
