import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffViewOf } from '../../../source/commands/diff/state.js';
import { Job } from '../../../source/engine/base/job.js';
import { opposite } from '../../../source/engine/diff/alignment.js';
import { edited } from '../../support/differences.js';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';
import { screenFor } from '../../support/screen.js';

const A = seededBytes(0x400);
const ONE_CHANGED = edited(A, [{ at: 0x20, remove: 1, insert: Buffer.of(A[0x20] ^ 1) }]);

async function compare(b: Uint8Array, width = 80, height = 24) {
  const folder = scratchFolder();
  const paths = [scratchFile(A, 'old', folder), scratchFile(b, 'new', folder)];
  const { editor } = await editorOn(paths[0]);
  const { ui, draw } = screenFor(editor, width, height);
  const settle = async (...lines: string[]) => {
    for (const line of lines) {
      ui.message = undefined;
      await ui.run(line);
      await diffViewOf(editor)?.live.waitForResult(new Job());
      draw();
    }
    return draw();
  };
  await settle(`diff-view ${paths[1]}`);
  return { editor, ui, settle, paths, modified: () => editor.documents.map(({ modified }) => modified) };
}

test('undo and redo go through the edits of both sides in order of time', async () => {
  const { editor, ui, settle, modified } = await compare(ONE_CHANGED);
  await settle('goto 0x100', 'write 0011', 'goto 0x20', 'diff-take', 'goto 0x300', 'undo');
  expect([modified(), editor.view.document, editor.view.caret]).toEqual([
    [true, false],
    editor.documents[0],
    0x20n,
  ]);
  expect(ui.message?.text).toMatch(/^Undid an edit in .*new$/);
  await settle('undo');
  expect(modified()).toEqual([false, false]);
  await expect(settle('undo')).rejects.toThrow('nothing to undo');
  await settle('redo');
  expect(modified()).toEqual([true, false]);
  await settle('redo');
  expect(modified()).toEqual([true, true]);
});

test('a side that is read-only does not keep a copy from being undone', async () => {
  const { editor, settle, modified } = await compare(ONE_CHANGED);
  editor.view.document.readOnly = true;
  const { text } = await settle('diff-next');
  expect([text.includes('old → new'), text.includes('new → old')]).toEqual([true, false]);
  await settle('diff-take', 'undo');
  expect(modified()).toEqual([false, false]);
});

test('in batch mode undo and save keep to the active file, and say no more', async () => {
  const { editor, run, messages } = await editorOn(scratchFile(A));
  await run(`diff-view ${scratchFile(ONE_CHANGED, 'new')}`, 'diff-next', 'diff-take');
  await expect(run('undo')).rejects.toThrow('nothing to undo');
  await run('save');
  expect(editor.documents[1].modified).toBe(true);
  expect(messages).toEqual([
    expect.stringMatching(/^Copied 1 byte to \S+new$/),
    expect.stringMatching(/KiB\)$/),
  ]);
});

test('a save names what is still unsaved and the keys that save it; save-all has nothing to name', async () => {
  const { ui, settle, paths } = await compare(ONE_CHANGED);
  await settle('diff-next', 'diff-take', 'write 0011', 'save');
  expect(ui.message?.severity).toBe('warning');
  expect(ui.message?.text).toMatch(/new is still unsaved: F6, then Ctrl\+S saves it$/);
  await settle('write 2233', 'save-all');
  expect([ui.message?.severity, readFileSync(paths[1])]).toEqual(['info', Buffer.from(A)]);
});

test('the titles say which way each key copies, from either side', async () => {
  const { settle } = await compare(ONE_CHANGED);
  expect((await settle('diff-next')).text).toMatch(/Shift\+F8 copies new → old[^]* F8 copies old → new/);
  expect((await settle('focus-next')).text).toMatch(/ F8 copies new → old[^]*Shift\+F8 copies old → new/);
});

test('an insertion longer than the screen shows its start, and what follows is in line', async () => {
  const { settle } = await compare(edited(A, [{ at: 0x18, remove: 0, insert: Buffer.alloc(999, 'new') }]));
  const { lines, grids } = await settle('diff-next');
  const [a, b] = grids.map(({ body }) => lines.slice(body.y, body.y + 8).map((line) => line.slice(11, 59)));
  expect(b.slice(5)).toEqual(a.slice(5));
  expect([a[2].trim(), b[4].includes('…')]).toEqual(['', true]);
  expect((await settle('diff-close')).lines.slice(2, 8).map((line) => line.slice(1, 9))).toEqual(
    ['00', '10', '20', '30', '40', '50'].map((end) => `000000${end}`),
  );
});

test('paging past gaps skips no byte', async () => {
  const inserts = [0x18, 0x58, 0xa1, 0x100, 0x3f8].map((at) => ({
    at,
    remove: 0,
    insert: hex('0102030405'),
  }));
  const { settle, editor } = await compare(edited(A, inserts));
  for (let seen = 0n; seen < 0x400n; await settle('screen-down')) {
    expect(editor.view.visible.start).toBeLessThanOrEqual(seen);
    expect(editor.view.visible.end).toBeGreaterThan(seen);
    seen = editor.view.visible.end;
  }
});

const edits = fc.uniqueArray(fc.integer({ min: 0, max: 32 }), { maxLength: 12 }).chain((places) =>
  fc.tuple(
    ...places
      .toSorted((x, y) => x - y)
      .map((place) =>
        fc.record({
          at: fc.integer({ min: 0, max: 9 }).map((more) => Math.min(0x400, place * 32 + more)),
          remove: fc.integer({ min: 0, max: place === 32 ? 0 : 20 }),
          insert: fc.constantFrom(0, 1, 5, 16, 27, 300).map((length) => Buffer.alloc(length, 'new')),
        }),
      ),
  ),
);
const move = fc.oneof(
  fc.constantFrom('down', 'up', 'screen-down', 'screen-up', 'file-end', 'file-start', 'focus-next'),
  fc.integer({ min: 0, max: 0x200 }).map((offset) => `goto ${offset}`),
);

test('whatever differs, each byte shown is the one that a click finds, equal bytes face each other, and the caret shows', async () => {
  const sizes = fc.constantFrom([80, 24], [170, 30], [80, 12]);
  await fc.assert(
    fc.asyncProperty(edits, fc.array(move, { maxLength: 8 }), sizes, async (changes, moves, size) => {
      const b = edited(A, changes);
      const { editor, settle } = await compare(b, size[0], size[1]);
      for (const line of ['file-start', ...moves]) {
        const { lines, grids, cursor } = await settle(line);
        const { live, activeSide } = diffViewOf(editor)!;
        const [active, passive] = activeSide === 'a' ? grids : grids.toReversed();
        expect(cursor && active.offsetAt('hex', cursor)).toBe(editor.view.caret);
        const [here, there] = [active, passive].map((grid) => {
          const bytes = grid === grids[0] ? A : b;
          const places = new Map<number, number>();
          for (let place = 0; place < grid.body.height * grid.columns; place++) {
            const x = grid.origin.hex + grid.shape.position(place % grid.columns);
            const y = grid.body.y + Math.floor(place / grid.columns);
            const digits = lines[y].slice(x, x + 2);
            if (!/\w\w/.test(digits)) continue;
            const offset = Number(grid.offsetAt('hex', { x, y }));
            if (parseInt(digits, 16) !== bytes[offset]) expect.fail(`${digits} is shown for ${offset}`);
            places.set(offset, place);
          }
          return places;
        });
        const { alignment } = live.comparison;
        const distances = [...here].flatMap(([offset, place]) => {
          const differs = alignment.entries.some(
            (entry) => entry[`${activeSide}Start`] <= offset && offset < entry[`${activeSide}End`],
          );
          const facing = differs ? undefined : there.get(opposite(alignment, activeSide, offset));
          return facing === undefined ? [] : place - facing;
        });
        // A body that is one row lower may be scrolled by that row.
        const lower = Math.max(0, active.body.height - passive.body.height) * active.columns;
        expect([[], [0], [lower], [-active.columns]]).toContainEqual([...new Set(distances)]);
        expect([...here].filter(([offset, place]) => (offset - place) % active.columns !== 0)).toEqual([]);
      }
    }),
    { numRuns: 60 },
  );
});

test.each([0, 1])('the wheel over side %i goes past gaps to the end, and back', async (side) => {
  const inserts = [0x18, 0x58, 0x3d1].map((at) => ({ at, remove: 0, insert: Buffer.alloc(40, 'new') }));
  const { settle, editor } = await compare(edited(A, inserts));
  const turn = async (rows: number) => {
    for (let turns = 0; turns < 40; turns++) {
      const view = editor.shown[side];
      view.scrollTo(view.top + BigInt(rows * view.columns));
      await settle();
    }
    return (await settle()).text;
  };
  expect(await turn(3)).toContain('000003F0');
  expect(await turn(-3)).toMatch(/00000000[^]*00000000/);
});

test('an empty file is compared from either side', async () => {
  const { settle } = await compare(Buffer.alloc(0));
  for (const line of ['file-end', 'focus-next']) {
    const { cursor, text } = await settle(line);
    expect([cursor !== undefined, text.includes('internal error')]).toEqual([true, false]);
  }
});
