import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile, seededBytes } from '../../support/scratch.js';

test('edits, the clipboard, undo and saves agree with an array and a list of its states', async () => {
  const kinds = [
    'write',
    'insert',
    'delete',
    'block',
    'resize',
    'copy',
    'paste',
    'undo',
    'undo',
    'redo',
    'save',
  ];
  const step = fc.tuple(fc.constantFrom(...kinds), fc.nat(), fc.uint8Array({ minLength: 1, maxLength: 6 }));
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
      const path = scratchFile(seededBytes(40));
      const { editor, run, bytes } = await editorOn(path);
      let states = [[...seededBytes(40)]];
      let [current, saved, clipboard] = [0, states[0], [] as number[]];
      for (const [kind, place, data] of steps) {
        const twin = states[current];
        const at = place % (twin.length + 1);
        const end = Math.min(twin.length, at + data.length);
        const digits = Buffer.from(data).toString('hex');
        const edit = async (result: number[], ...lines: string[]) => {
          await run(`goto ${at}`, ...lines);
          states = [...states.slice(0, ++current), result];
        };
        if (kind === 'write') await edit(twin.toSpliced(at, data.length, ...data), `write ${digits}`);
        if (kind === 'insert') await edit(twin.toSpliced(at, 0, ...data), `insert ${digits}`);
        if (kind === 'delete' && end > at)
          await edit(twin.toSpliced(at, end - at), `select ${at}..${end}`, 'delete');
        if (kind === 'block' && at + 12 <= twin.length) {
          const kept = twin.filter((_, index) => index < at || index >= at + 12 || (index - at) % 5 >= 2);
          await edit(kept, `select-block ${at} 2 3 --stride 5`, 'delete');
        }
        if (kind === 'resize' && data[0] !== twin.length) {
          await edit(
            Array.from({ length: data[0] }, (_, index) => twin[index] ?? 0),
            `resize ${data[0]}`,
          );
        }
        if (kind === 'copy' && end > at) {
          await run(`select ${at}..${end}`, 'copy');
          clipboard = twin.slice(at, end);
        }
        if (kind === 'paste' && clipboard.length > 0)
          await edit(twin.toSpliced(at, 0, ...clipboard), 'paste --insert');
        if (kind === 'undo' && current > 0) await run('undo').then(() => current--);
        if (kind === 'redo' && current + 1 < states.length) await run('redo').then(() => current++);
        if (kind === 'save') await run('save').then(() => (saved = twin));
        expect([...(await bytes())]).toEqual(states[current]);
        expect([...readFileSync(path)]).toEqual(saved);
        expect(editor.view.document.modified).toBe(states[current] !== saved);
      }
    }),
    { numRuns: 40 },
  );
});

describe('typing', () => {
  test.each([
    ['sets the high half first', ['type a'], 'a12233', 0n],
    ['moves on after the low half', ['type abc'], 'abc233', 1n],
    ['inserts a new zero byte', ['insert-mode', 'type a'], 'a0112233', 0n],
    ['appends at the end', ['goto end', 'type 44'], '11223344', 4n],
    ['takes characters in the text pane', ['pane', 'type hi'], '686933', 2n],
    ['erases backward in insert mode', ['goto 2', 'insert-mode', 'erase-back'], '1133', 1n],
    ['never shrinks the file in overwrite mode', ['goto 1', 'erase', 'erase-back'], '112233', 1n],
    ['is one undo step a run', ['type a', 'type b', 'type c', 'undo'], '112233', 0n],
    ['starts a new step after a move', ['type aa', 'right', 'type bb', 'undo'], 'aa2233', 2n],
  ])('%s', async (_name, lines, wanted, caret) => {
    const session = await editorOn(hex('112233'));
    await session.run(...lines);
    expect([await session.hex(), session.editor.view.caret]).toEqual([wanted, caret]);
  });

  test('a save in the middle of a run leaves the rest unsaved', async () => {
    const { editor, run } = await editorOn(scratchFile(hex('1122')));
    await run('type aa', 'save', 'type bb');
    expect(editor.view.document.modified).toBe(true);
  });
});

describe('movement and selection', () => {
  test.each([
    [['goto 5', 'down', 'down', 'up'], 21n],
    [['goto 5', 'up'], 5n],
    [['goto 20', 'row-end'], 31n],
    [['goto 20', 'row-start'], 16n],
    [['file-end'], 99n],
    [['goto 10', 'goto +6', 'repeat-forward', 'repeat-forward', 'repeat-backward'], 22n],
    [['set page-size 32', 'goto-page 2', 'page-end'], 95n],
    [['goto 10', 'goto 50', 'goto 90', 'jump-back', 'jump-back', 'jump-forward'], 50n],
    [['goto 50', 'goto 0', 'insert 0000', 'jump-back'], 52n],
    [['set width 10', 'down'], 10n],
  ])('%j ends at %d', async (lines, caret) => {
    const { editor, run } = await editorOn(seededBytes(100));
    await run(...lines);
    expect(editor.view.caret).toBe(caret);
  });

  test.each([
    [['goto 4', 'right --select', 'right --select'], { spans: [{ start: 4n, end: 7n }] }],
    [['goto 20', 'select-mode', 'up'], { spans: [{ start: 4n, end: 21n }] }],
    [['goto 9', 'mark', 'goto 3', 'mark'], { spans: [{ start: 3n, end: 10n }] }],
    [['goto 2', 'select-block-mode', 'down', 'right'], { start: 2n, columns: 2n, rows: 2n, stride: 16n }],
    [
      ['select 8:2 0:2 1..=2'],
      {
        spans: [
          { start: 0n, end: 3n },
          { start: 8n, end: 10n },
        ],
      },
    ],
  ])('%j selects', async (lines, selection) => {
    const { editor, run } = await editorOn(seededBytes(100));
    await run(...lines);
    expect(editor.view.selection).toMatchObject(selection);
  });
});

describe('tabs and splits', () => {
  test('a second view follows the edits made in the first', async () => {
    const { editor, run } = await editorOn(seededBytes(100));
    await run('select 50:4', 'split', 'goto 0', 'insert 0000', 'focus-next');
    expect(editor.view.selection).toMatchObject({ spans: [{ start: 52n, end: 56n }] });
  });

  test('a copy stays right after its origin is overwritten, saved and closed', async () => {
    const [origin, target] = [scratchFile(hex('010203')), scratchFile(hex('ff'))];
    const { run } = await editorOn(origin);
    await run(
      'select all',
      'copy',
      'write 000000',
      'save',
      `open ${target}`,
      'tab 1',
      'close',
      'paste --insert',
      'save',
    );
    expect(readFileSync(target)).toEqual(hex('010203ff'));
  });

  test('quitting names every file with unsaved edits', async () => {
    const [a, b] = [scratchFile('a', 'a.bin'), scratchFile('b', 'b.bin')];
    const { run } = await editorOn(a);
    await expect(run('write 00', `open ${b}`, 'write 00', 'quit')).rejects.toThrow(
      `unsaved edits in ${a}, ${b}`,
    );
  });
});
