import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tagMarks } from '../../../source/commands/annotations/state.js';
import { rangeAt } from '../../../source/engine/base/range.js';
import { bookmarksOf } from '../../../source/engine/bookmarks/state.js';
import { editorOn } from '../../support/editor.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

const read = (path: string) => readFileSync(path, 'utf8');

test('annotate makes a file beside the document, and shows it', async () => {
  const file = scratchFile(seededBytes(64));
  const { editor, run } = await editorOn(file);
  await run('select 4:4', 'annotate "size; in bytes"', 'goto 8', 'annotate one flag');
  expect(read(`${file}.ann`)).toBe(
    '0x00000004 16\n[0x00000004-0x00000007] "size; in bytes"\n(0x00000008-0x00000008) one flag\n',
  );
  expect(tagMarks(editor.view.document, rangeAt(7n, 1))).toMatchObject([{ label: 'size; in bytes' }]);
  await run('base 4');
  expect(tagMarks(editor.view.document, rangeAt(4n, 1))).toMatchObject([{ label: 'one flag' }]);
  await run('annotations-close');
  expect(tagMarks(editor.view.document, rangeAt(0n, 64))).toEqual([]);
});

test('bookmarks survive export and import, with their spans and colours', async () => {
  const given = [
    { spans: [rangeAt(0n, 2), rangeAt(40n, 3)], description: '0; "two" spans', background: '#102030' },
    { spans: [rangeAt(0n, 9)], foreground: '#ff0000' },
    { spans: [rangeAt(8n, 1)], description: 'plain' },
  ];
  const path = join(scratchFolder(), 'marks');
  const [source, target] = [await editorOn(seededBytes(64)), await editorOn(seededBytes(64))];
  bookmarksOf(source.editor.view.document).add(given);
  await source.run(`bookmark-export ${path}`);
  await expect(source.run(`bookmark-export ${path}`)).rejects.toThrow('add --force');
  await target.run(`bookmark-import ${path}`, `bookmark-import ${path}`);
  const details = ({ editor }: typeof source) =>
    bookmarksOf(editor.view.document)
      .index.all()
      .map((bookmark) => ({ ...bookmark, id: undefined }));
  expect(details(target)).toEqual(details(source));
});

test('import takes blocks with text too, and warns of what lies past the end', async () => {
  const { editor, run, messages } = await editorOn(seededBytes(16));
  await run(`bookmark-import ${scratchFile('04\nA note\n08\nNames the tag\n[8-9]\n(20-21) beyond')}`);
  expect(bookmarksOf(editor.view.document).index.all()).toMatchObject([
    { spans: [rangeAt(4n, 1)], description: 'A note' },
    { spans: [rangeAt(8n, 2)], description: 'Names the tag' },
  ]);
  expect(messages.at(-1)).toMatch(/:6: the tag \(20-21\) is past the end/);
});

test('strings answers with each run, edits included', async () => {
  const { run, answers } = await editorOn(Buffer.from('\0alpha\0beta\0'));
  await run('goto 1', 'write text:A', 'strings --length 4');
  expect(answers.map(({ text }) => text)).toEqual(['0x00000001 Alpha', '0x00000007 beta']);
  await expect(run('strings --length 4 --filter gamma')).rejects.toThrow('no text');
});

async function printed(commands: string[], flags = '', name = 'out.txt') {
  const path = join(scratchFolder(), name);
  const { run } = await editorOn(Buffer.from('abcdefghijklmnopqrstuvwxyz'));
  await run('set width 4', ...commands, `print ${path} ${flags}`);
  return path;
}

test('print writes the chosen pages, each with its heading', async () => {
  const pages = read(await printed([], '--rows 2 --pages 3-')).split('\f');
  expect(pages.map((page) => page.match(/Page.*|^0\w+/gm))).toEqual([
    ['Page 3 of 4', '00000010', '00000014'],
    ['Page 4 of 4', '00000018'],
  ]);
  await expect(printed([], '--rows 2 --pages 5')).rejects.toThrow('has 4 pages');
});

test('print leaves blank what is not selected, and skips rows between spans', async () => {
  const rows = async (select: string) =>
    read(await printed([select], '--selection'))
      .split('\n')
      .slice(2, -1);
  expect(await rows('select 2:1 0x15:2')).toEqual([
    'Offset    00 01 02 03  ASCII',
    '00000000        63       c ',
    '00000014     76 77      vw ',
  ]);
  expect((await rows('select-block 1 2 2')).slice(1)).toEqual([
    '00000000     62 63      bc ',
    '00000004     66 67      fg ',
  ]);
});

test('the gaps of a HEX file fill no pages', async () => {
  const records = [
    ':020000040800F2',
    ':0400000001020304F2',
    ':020000040900F1',
    ':0400000001020304F2',
    ':00000001FF',
  ];
  const file = scratchFile(records.join('\n'), 'firmware.hex');
  await (await editorOn(file)).run(`print ${file}.txt`);
  expect(read(`${file}.txt`)).toMatch(
    /Page 1 of 1\n\n.*\n08000000 +01 02 03 04 +\.{4} +\n09000000 +01 02 03 04 /,
  );
});

test('HTML has the colours and names of bookmarks and tags', async () => {
  const notes = scratchFile('[4-5] a tag ; #ffffff on #123456');
  const html = read(await printed(['bookmark-add "my mark"', `annotations-load ${notes}`], '', 'out.html'));
  expect(html).toMatch(/background:#\w+" title="my mark">61</);
  expect(html).toContain('<span style="color:#ffffff;background:#123456" title="a tag">65 66</span>');
});

testNeeding('pdftotext')('a PDF has the same pages', async () => {
  const text = execFileSync('pdftotext', ['-layout', await printed([], '--rows 4', 'out.pdf'), '-'], {
    encoding: 'utf8',
  });
  expect(text).toMatch(/Page 1 of 2[^]*61 62 63 64[^]*Page 2 of 2[^]*79 7A/);
});

test('too long a PDF is refused at once, and the document is never printed over', async () => {
  const file = scratchFile('data');
  const { run } = await editorOn(file);
  await expect(run(`print ${file} --force`)).rejects.toThrow('would be lost');
  await expect(run('resize 1T', `print ${file}.pdf`)).rejects.toThrow('limited to');
  expect([read(file), existsSync(`${file}.pdf`)]).toEqual(['data', false]);
});

test('print pipes to a command, and reports its failure', async () => {
  const { run, answers } = await editorOn(Buffer.from('hello'));
  await run(`print --pipe 'while read -r row; do case $row in *hello*) echo found; esac; done'`);
  expect(answers.at(-1)?.text).toBe('found');
  await expect(run('print --pipe "echo no paper >&2; exit 3"')).rejects.toThrow('failed: no paper');
});
