import { expect, test } from 'vitest';
import { COMMANDS } from '../../../source/commands/all-commands.js';
import { Generation } from '../../../source/engine/document/generation.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { PieceEncoder } from '../../../source/engine/storage/recovery/piece-encoder.js';
import { CopyQueue } from '../../../source/engine/storage/recovery/copy-queue.js';
import { Link, openOver } from '../../support/far-source.js';
import { keyboardOn } from '../../support/keyboard.js';
import { seededBytes } from '../../support/scratch.js';
import { command, ctrl, KEYS } from '../../support/terminal.js';
import { until } from '../../support/until.js';

const DATA = seededBytes(600_000);

/** The editor on a link that has stopped answering. A key that waits for it keeps `press` from returning. */
async function stalled({ hasArrived = false, lines = [] as string[] } = {}) {
  const keyboard = await keyboardOn(Buffer.from('near'), lines);
  const link = new Link(Buffer.from(DATA));
  const view = await openOver(link, keyboard.editor);
  if (hasArrived) await view.document.content.peek(0n, 1).loading;
  link.isStalled = true;
  async function press(...keys: string[]) {
    for (const key of keys) {
      keyboard.draw();
      await keyboard.press(key);
    }
  }
  async function start(length: number) {
    link.resume();
    return Buffer.from(await view.document.content.bytes(0n, BigInt(length))).toString('hex');
  }
  return { ...keyboard, view, link, press, start };
}

const old = (start: number, end: number) => DATA.toString('hex', start, end);

test.each([true, false])(
  'digits are typed at once, and keep the others (arrived: %s)',
  async (hasArrived) => {
    const { press, start } = await stalled({ hasArrived });
    await press('a', 'b', 'c', KEYS.right, '1', KEYS.left, '2', KEYS.right, KEYS.tab, 'Z');
    expect(await start(5)).toBe(`abc${old(1, 2)[1]}2${old(2, 3)[1]}5a${old(4, 5)}`);
  },
);

test('so are bits', async () => {
  const { press, start } = await stalled({ lines: ['cells binary'] });
  await press(...'10100101', ...'011');
  expect(await start(2)).toBe(`a5${(0x60 | (DATA[1] & 0x1f)).toString(16)}`);
});

test('a byte with one typed digit is logged and saved from the real byte, and a whole one needs none', async () => {
  const { press, view, link, run } = await stalled();
  await press('a', 'b', 'c');
  const { content, store } = view.document;
  expect([...content.peek(0n, 2).states!]).toEqual([0, 1]);
  const copies = new CopyQueue(() => true);
  new PieceEncoder(store.source, copies).encode(content);
  expect(copies.isEmpty).toBe(true);
  link.resume();
  await run('save');
  expect(link.data.toString('hex', 0, 3)).toBe(`abc${old(1, 3).slice(1)}`);
});

test.each([true, false])('undo, redo and Backspace do not wait (arrived: %s)', async (hasArrived) => {
  const { press, start } = await stalled({ hasArrived });
  await press(
    ...'1122',
    KEYS.backspace,
    KEYS.right,
    ...'33',
    ctrl('z'),
    ctrl('y'),
    KEYS.right,
    ...'44',
    ctrl('z'),
  );
  expect(await start(5)).toBe(`11${old(1, 2)}33${old(3, 5)}`);
});

test('moves, selections, bookmarks, panels, tabs and the question on quitting do not wait', async () => {
  const { press, view, ui, editor } = await stalled();
  await press(
    KEYS.pageDown,
    '>',
    '<',
    command('goto 300000'),
    'm',
    KEYS.shiftDown,
    command('fill 00'),
    KEYS.esc,
  );
  await press(ctrl('d'), 'O', '|', KEYS.pageUp, '\\', ']', 't', 't');
  expect([editor.view.document, editor.view.caret]).toEqual([view.document, 300_000n]);
  await press('q');
  expect(ui.dialog?.spec.title).toBe('Quit');
});

test('moves pass work that no key began, and an edit waits for it', async () => {
  const { editor, view, link, press, send } = await stalled();
  const reloading = editor.inTurn(() => view.document.content.bytes(0n, 1n));
  await press(KEYS.down + KEYS.right);
  send('ab');
  expect([view.caret, view.document.modified]).toEqual([17n, false]);
  link.resume();
  await reloading;
  await until(() => expect(view.caret).toBe(18n));
});

/** These have nothing to show without the bytes. */
const READING = ['structure-dialog', 'field-dialog', 'members-dialog', 'assemble-dialog'];

test('every dialog opens and closes without it', async () => {
  const { editor, ui, press } = await stalled();
  const dialogs = COMMANDS.all.filter(({ name }) => /-dialog$|^(help|menu|palette)$/.test(name));
  for (const dialog of dialogs.filter(({ name }) => !READING.includes(name))) {
    await editor.run('select 0..20');
    if (editor.whyUnavailable(dialog)) continue;
    await press(command(dialog.name));
    expect(ui.dialog, dialog.name).toBeDefined();
    while (ui.dialog) await press(KEYS.esc);
  }
});

test('keys that look at bytes take them from the screen', async () => {
  const { press, start, ui } = await stalled({ hasArrived: true });
  await press(command('toggle-bit 0'), KEYS.right, command('inspect-set u8 7'), 'k', 'g', KEYS.esc);
  await press(KEYS.shiftRight, 'y');
  expect(ui.message?.text).toMatch(/^Copied 2 bytes/);
  expect(await start(2)).toBe(Buffer.of(DATA[0] ^ 1, 7).toString('hex'));
});

test('a second Ctrl+C copies, though the bytes of the first are still on their way', async () => {
  const { press, start } = await stalled();
  await press(command('select 100:1'), ctrl('c'), command('select 200:2'), ctrl('c'));
  await press(command('select-none'), command('goto 0'), ctrl('v'));
  expect(await start(2)).toBe(old(200, 202));
});

test("vim's x and p do not wait for the bytes that they move", async () => {
  const { press, start } = await stalled({ lines: ['set keymap vim'] });
  await press('x', 'p');
  expect(await start(3)).toBe(old(1, 2) + old(0, 1) + old(2, 3));
});

test.each([
  ...READING,
  ...['find 414243', 'find regex:abc', 'hash md5', 'strings', 'scan', 'histogram', 'changes', 'save'],
  ...['toggle-bit 1', 'inspect-set u8 1', 'follow-pointer', 'run-next', 'structure', 'copy hex'],
])('Esc ends "%s" at once, and late bytes change nothing', async (line) => {
  const { editor, run, send, press, link, start, ui } = await stalled();
  await run('goto 1', 'write 00', 'select 0..5000');
  const before = link.fetches.length;
  send(command(line));
  await until(() => expect([editor.jobs.size > 0, link.fetches.length > before]).toEqual([true, true]));
  await press(KEYS.esc);
  await until(() => expect(editor.jobs.size).toBe(0));
  expect(editor.busy).toBeUndefined();
  expect(ui.message?.text).toMatch(/cancel/i);
  expect(await start(3)).toBe(`${old(0, 1)}00${old(2, 3)}`);
  expect(link.data.equals(DATA)).toBe(true);
});

test('a search that was cancelled does not write into the memory of the next', async () => {
  const { editor, link, run } = await stalled();
  const cancelled = run('find 414243');
  await until(() => expect(link.onTheirWay).toBeGreaterThan(0));
  editor.cancelJobs();
  await expect(cancelled).rejects.toThrow(/cancel/i);
  // The next one's first bytes lie in its memory while it waits for the others.
  const other = new Link(Buffer.alloc(1000));
  const view = await openOver(other, editor);
  await run('goto 10', 'write 414243', 'goto 0');
  other.isStalled = true;
  const found = run('find 414243');
  await until(() => expect(other.onTheirWay).toBeGreaterThan(0));
  link.resume();
  await until(() => expect(link.onTheirWay).toBe(0));
  other.resume();
  await found;
  expect(view.caret).toBe(10n);
});

test('a long read that a save overtakes still gives the old bytes', async () => {
  const { view, link } = await stalled();
  const source = view.document.store.source as Generation;
  const reading = view.document.content.bytes();
  // What a save does, while most of the blocks wait for room on the link.
  const next = new Generation(source.reader, source.size);
  source.supersede(next, Rope.over(next).splice(500_000n, 2n, Rope.of(DATA.subarray(500_000, 500_002))));
  link.data.write('ab', 500_000);
  link.resume();
  expect(DATA.equals(await reading)).toBe(true);
});
