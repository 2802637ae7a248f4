import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rangeAt } from '../../../source/engine/base/range.js';
import { toJson } from '../../../source/engine/base/text/format.js';
import { bookmarksOf, bookmarkMarks } from '../../../source/engine/bookmarks/state.js';
import { bookmarkEditor } from '../../support/bookmarks.js';

const open = () => bookmarkEditor(new Uint8Array(64));

test('add takes the selection, else the byte at the caret; the list goes by offset', async () => {
  const { run, list } = await open();
  await run('select 16:4', 'bookmark-add "the header"', 'goto 2', 'bookmark-add');
  expect(await list()).toEqual(['0x00000002 1', '0x00000010 4 the header']);
});

test('a rectangle is one bookmark of several spans', async () => {
  const { run, editor, answers } = await open();
  await run(
    'select-block 1 2 3',
    'bookmark-add --background FF8800 --value 7',
    'base 0x100',
    'bookmark-list',
  );
  expect(JSON.parse(toJson(answers[0]!.data))).toEqual({
    number: 1,
    offset: 0x101,
    size: 6,
    description: '',
    spans: [0x101, 0x111, 0x121].map((offset) => ({ offset, size: 2 })),
    background: '#ff8800',
    value: '7',
  });
  expect(bookmarkMarks(editor.view.document, rangeAt(3n, 15))).toEqual([
    { range: rangeAt(17n, 2), background: '#ff8800' },
  ]);
});

test('adding the same bookmark again adds nothing', async () => {
  const { run, list } = await open();
  await run('bookmark-add a', 'bookmark-add a', 'bookmark-add b');
  expect(await list()).toEqual(['0x00000000 1 a', '0x00000000 1 b']);
});

test('a description stays on its line, and sends the terminal nothing', async () => {
  const { editor, list } = await open();
  bookmarksOf(editor.view.document).add([{ spans: [rangeAt(0n, 1)], description: 'a\n\x1b[2J' }]);
  expect(await list()).toEqual(['0x00000000 1 a\\x0a\\x1b[2J']);
});

test.each([
  [['goto end', 'bookmark-add'], 'no byte to bookmark'],
  [['bookmark-add --range 4:0'], 'at least one byte'],
  [['bookmark-add --foreground red'], 'not a colour'],
  [['resize 1G', 'select-block 0 1 1000000', 'bookmark-add'], 'limited to 100,000 rows'],
  [['bookmark-next'], 'no bookmarks'],
  [['bookmark-add', 'goto 1', 'bookmark-remove'], 'no bookmark at the caret'],
  [['bookmark-add', 'bookmark-goto 2'], 'there is no bookmark 2'],
  [['bookmark-add', 'bookmark-edit'], 'say what to change'],
])('%j is refused', async (lines, message) => {
  await expect((await open()).run(...lines)).rejects.toThrow(message);
});

test('next and previous go by offset, and wrap round', async () => {
  const { run, editor, messages } = await open();
  await run('bookmark-add --range 40:2', 'bookmark-add --range 8:4', 'bookmark-add --range 8:1');
  const carets = [];
  for (const direction of ['next', 'next', 'next', 'previous', 'previous']) {
    await run(`bookmark-${direction}`);
    carets.push(editor.view.caret);
  }
  expect(carets).toEqual([8n, 40n, 8n, 40n, 8n]);
  expect(messages.filter((message) => message.startsWith('Wrapped'))).toHaveLength(2);
});

test('a bookmark is edited, selected and removed by its number or by the caret', async () => {
  const { run, list, editor } = await open();
  await run(
    'bookmark-add outer --range 0:32',
    'bookmark-add inner --range 8:4',
    'bookmark-add last --range 60:1',
  );
  await run('goto 9', 'bookmark-edit --description ""', 'bookmark-edit 3 --range 50:2 --range 54:1');
  expect(await list()).toEqual(['0x00000000 32 outer', '0x00000008 4', '0x00000032 3 last']);
  await run('bookmark-remove', 'bookmark-goto 2 --select');
  expect(editor.view.selection).toEqual({ kind: 'spans', spans: [rangeAt(50n, 2), rangeAt(54n, 1)] });
  await run('bookmark-remove 1 2');
  expect(await list()).toEqual([]);
});

test('a bookmark of several spans moves as a whole, and is resized at its end', async () => {
  const { run, editor } = await open();
  const spans = () => bookmarksOf(editor.view.document).index.at(0)!.spans;
  await run('bookmark-add --range 0:2 --range 8:2', 'bookmark-edit 1 --offset 16 --size 5');
  expect(spans()).toEqual([rangeAt(16n, 2), rangeAt(24n, 3)]);
  await expect(run('bookmark-edit 1 --offset 60')).rejects.toThrow('would pass the end');
  await run('bookmark-edit 1 --size 1');
  expect(spans()).toEqual([rangeAt(16n, 1)]);
});

test('removed bookmarks can be restored, where the edits since have taken them', async () => {
  const { run, list } = await open();
  await run(
    'bookmark-add a --range 4:1',
    'bookmark-add b --range 9:1',
    'bookmark-remove-all',
    'bookmark-remove-all',
  );
  await run('insert 0000', 'bookmark-restore');
  expect(await list()).toEqual(['0x00000006 1 a', '0x0000000b 1 b']);
});

test('inserts and deletes move, stretch, cut and remove bookmarks', async () => {
  const { run, list } = await open();
  await run('bookmark-add a --range 8:4', 'bookmark-add b --range 20:4', 'bookmark-add c --range 30:4');
  await run('goto 8', 'insert 00', 'goto 10', 'insert 00', 'write ffff', 'select 20..34', 'delete');
  expect(await list()).toEqual(['0x00000009 5 a', '0x00000014 2 c']);
});

test('undo keeps a later description and a later bookmark, and leaves a removed one removed', async () => {
  const { run, list } = await open();
  await run('bookmark-add a --range 8:4', 'bookmark-add b --range 14:4', 'select 10..16', 'delete');
  await run('bookmark-edit 1 --description new', 'bookmark-remove 2', 'bookmark-add c --range 30:1', 'undo');
  expect(await list()).toEqual(['0x00000008 4 new', '0x00000024 1 c']);
});

test('a bookmark on inserted bytes goes with undo and returns with redo', async () => {
  const { run, list } = await open();
  await run('insert 010203', 'bookmark-add a --range 1:1', 'undo');
  expect(await list()).toEqual([]);
  await run('redo');
  expect(await list()).toEqual(['0x00000001 1 a']);
});

test('undo and redo bring back each earlier state exactly', async () => {
  const place = fc.tuple(fc.nat(100), fc.integer({ min: 1, max: 9 }));
  const edit = fc.tuple(fc.constantFrom('delete', 'insert', 'block'), place);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(place, place)),
      fc.array(edit, { maxLength: 8 }),
      async (marks, edits) => {
        const { run, editor } = await bookmarkEditor(new Uint8Array(400));
        const bookmarks = bookmarksOf(editor.view.document);
        bookmarks.add(
          marks.map((spans) => ({ spans: spans.map(([start, size]) => rangeAt(BigInt(start), size)) })),
        );
        const state = () => bookmarks.index.all().sort((a, b) => a.id.localeCompare(b.id));
        const states = [state()];
        for (const [kind, [at, size]] of edits) {
          if (kind === 'insert') await run(`goto ${at}`, `insert ${'00'.repeat(size)}`);
          else
            await run(
              kind === 'block' ? `select-block ${at - (at % 16)} ${size} 3` : `select ${at}:${size}`,
              'delete',
            );
          states.push(state());
        }
        for (const command of ['undo', 'redo', 'undo']) {
          for (const expected of states.reverse().slice(1)) {
            await run(command);
            expect(state()).toEqual(expected);
          }
        }
      },
    ),
  );
});

test('under a window only the bookmarks that reach into it count', async () => {
  const { run, list, editor } = await open();
  await run('bookmark-add a --range 0:1', 'bookmark-add b --range 14:4', 'bookmark-add c --range 20:1');
  editor.view.document.window = rangeAt(16n, 16);
  await run('goto 16', 'bookmark-previous');
  expect(editor.view.caret).toBe(20n);
  await run('bookmark-remove-all');
  editor.view.document.window = undefined;
  expect(await list()).toEqual(['0x00000000 1 a']);
});
