import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { Memory } from '../../../source/commands/remembering/memory.js';
import { remembering } from '../../../source/commands/remembering/state.js';
import { memoryFolder, readEntries } from '../../../source/engine/remembering/memory-folder.js';
import { TextField } from '../../../source/ui/core/widgets/text-field.js';
import { editorOn } from '../../support/editor.js';
import { onScreen } from '../../support/on-screen.js';
import { privateState } from '../../support/safety.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';

beforeEach(() => void privateState());

const sample = () => scratchFile(seededBytes(1000));

async function start(path: string) {
  const session = await onScreen(path, { create: true });
  const memory = (remembering(session.editor).memory = new Memory(session.editor));
  const enter = (name: string, ...lines: string[]) => {
    for (const value of lines) new TextField({ label: '', value, history: memory.history(name) }).remember();
  };
  const quit = async () => {
    for (const document of session.editor.documents) await document.close();
    memory.keep();
  };
  return { ...session, memory, enter, quit };
}

/** A whole run. It gives where the caret was at the end. */
async function visit(path: string, ...lines: string[]) {
  const { editor, run, quit } = await start(path);
  await run(...lines);
  await quit();
  return editor.view.caret;
}

test('a file opens at its start, and last-place is a jump that can be gone back from', async () => {
  const path = sample();
  await visit(path, 'goto 600');
  const { editor, run, memory } = await start(path);
  expect([editor.view.caret, memory.isLoaded]).toEqual([0n, false]);
  await run('goto 5', 'last-place');
  expect([editor.view.caret, editor.view.jumps.go('back', 600n)]).toEqual([600n, 5n]);
});

test('a glance keeps the place, and going back to the start does not', async () => {
  const path = sample();
  await visit(path, 'goto 600');
  await visit(path);
  expect(await visit(path, 'last-place')).toBe(600n);
  await visit(path, 'goto 9', 'goto 0');
  expect(await visit(path, 'goto 1', 'last-place')).toBe(0n);
});

test('a file that has shrunk leads to its last byte, and says so', async () => {
  const path = sample();
  await visit(path, 'goto 600');
  fs.truncateSync(path, 100);
  const { editor, run, messages } = await start(path);
  await run('last-place');
  expect([editor.view.caret, messages]).toEqual([
    99n,
    ['It was left at 0x00000258, which is now past the end'],
  ]);
  fs.truncateSync(path, 0);
  expect(await visit(path, 'last-place')).toBe(0n);
});

test('the place is found through a link, a second name and a new name', async () => {
  const path = sample();
  const [link, second, moved] = ['link', 'second', 'moved'].map((name) => join(dirname(path), name));
  fs.symlinkSync(path, link!);
  await visit(link!, 'goto 600');
  expect(await visit(path, 'last-place')).toBe(600n);
  if (fs.statSync(path).birthtimeMs === 0) return;
  fs.linkSync(path, second!);
  expect(await visit(second!, 'last-place')).toBe(600n);
  fs.renameSync(path, moved!);
  expect(await visit(moved!, 'last-place')).toBe(600n);
});

test.each([
  [['insert 000000', 'goto 603'], 600n],
  [['insert 000000', 'save', 'goto 603'], 603n],
  [['insert 000000', 'save', 'undo', 'goto 600'], 603n],
  [['insert 000000', 'reload --force', 'goto 600'], 600n],
])('the place is one in the file as it is saved: %j', async (lines, place) => {
  const path = sample();
  await visit(path, ...lines);
  expect(await visit(path, 'last-place')).toBe(place);
});

test('the place moves with the edits of this run', async () => {
  const path = sample();
  await visit(path, 'goto 600');
  expect(await visit(path, 'insert 0000', 'last-place')).toBe(602n);
  expect(await visit(path, 'select 500..700', 'delete', 'undo', 'last-place')).toBe(600n);
});

test('a place among decoded bytes is not one in the text', async () => {
  const path = scratchFile(':0400000001020304F2\n:00000001FF\n', 'a.hex');
  await visit(sample(), `open ${path} --format ihex`, 'goto 3');
  expect(await visit(sample(), `open ${path} --format ihex`, 'last-place')).toBe(3n);
  await expect(visit(sample(), `open ${path} --format bin`, 'last-place')).rejects.toThrow('no place');
});

test('a closed file is recent at once, and one that was never saved is not', async () => {
  const [a, b] = [sample(), sample()];
  const { editor, run, memory, quit } = await start(a);
  await run(`open ${b}`, 'goto 7', 'close', `open ${a}.new`, 'close', 'new', 'close');
  expect(memory.recentFiles()).toEqual([b]);
  await run(`open ${b}`, 'last-place');
  expect(editor.view.caret).toBe(7n);
  await run(`save ${b}.copy`);
  await quit();
  expect((await start(a)).memory.recentFiles()).toEqual([a, b, `${b}.copy`]);
});

test('two editors at once keep what each added, even to a full history', async () => {
  const path = sample();
  const earlier = await start(path);
  earlier.enter('goto', ...Array.from({ length: 200 }, (_, index) => `${index}`));
  await earlier.run('goto 1');
  await earlier.quit();
  const [one, other] = [await start(path), await start(path)];
  one.enter('goto', 'one', '5');
  other.enter('goto', 'other');
  await one.run('goto 600');
  await one.quit();
  await other.quit();
  const history = (await start(sample())).memory.history('goto');
  expect([history.length, history.slice(-4)]).toEqual([200, ['199', 'one', '5', 'other']]);
  expect(await visit(path, 'last-place')).toBe(600n);
});

test('the latest place wins although the clock was put back', async () => {
  const path = sample();
  await visit(path, 'goto 1');
  const clock = vi.spyOn(Date, 'now').mockReturnValue(1000);
  await visit(path, 'goto 2');
  clock.mockRestore();
  expect(await visit(path, 'last-place')).toBe(2n);
});

test('remember off keeps nothing of the run, not even what came before it', async () => {
  const { run, enter, quit } = await start(sample());
  enter('search', 'secret');
  await run(`open ${sample()}`, 'goto 5', 'close', 'set remember off');
  await expect(run('last-place')).rejects.toThrow('remember is off');
  await quit();
  expect(fs.existsSync(memoryFolder())).toBe(false);
});

test('what was done while it was off stays unkept when it is on again', async () => {
  const path = sample();
  const { run, enter, quit } = await start(path);
  await run('set remember off', `open ${sample()}`, 'close');
  enter('search', 'secret');
  await run('set remember on');
  enter('search', 'plain');
  await quit();
  expect(readEntries().map(({ text }) => text)).toEqual([path, 'plain']);
});

test('forget empties the store, and the run does not fill it again', async () => {
  const path = sample();
  await visit(path, 'goto 600');
  const { run, enter, memory, quit } = await start(path);
  enter('search', 'secret');
  await run('goto 1', 'forget');
  expect(memory.history('search')).toEqual([]);
  await quit();
  expect(fs.readdirSync(memoryFolder())).toEqual([]);
});

test('without a screen of its own an editor has no memory', async () => {
  await expect((await editorOn(sample())).run('last-place')).rejects.toThrow('batch mode');
  await expect((await onScreen(sample())).run('last-place')).rejects.toThrow('remembers nothing');
});
