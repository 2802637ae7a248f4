import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { chunkCache } from '../../../source/engine/document/chunk-cache.js';
import { diffViewOf } from '../../../source/commands/diff/state.js';
import { editorOn } from '../../support/editor.js';
import { Link, openOver } from '../../support/far-source.js';
import { seededBytes } from '../../support/scratch.js';
import { screenFor } from '../../support/screen.js';

const [KIB, MIB] = [1024, 1024 * 1024];
/** With no byte that shows as a dot, so that only a placeholder does. */
const DATA = Buffer.from(seededBytes(4 * MIB).map((byte) => 0x40 + (byte % 26)));
const KEY_MS = 33;

afterEach(() => void vi.useRealTimers());

/** The screen over a link whose time is faked. It draws after each key, and when bytes have arrived. */
async function far(width: number, height: number, roundTripMs = 200, bytesPerSecond = Infinity) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  const { editor, run } = await editorOn(DATA);
  const link = new Link(Buffer.from(DATA), roundTripMs, bytesPerSecond);
  const { draw } = screenFor(editor, width, height);
  await run('set width auto');
  await openOver(link, editor);
  let hasLoaded = true;
  onTestFinished(chunkCache.loaded.subscribe(() => (hasLoaded = true)));
  const hasPlaceholder = () => draw().text.includes(' .. ');
  async function rest(ms: number) {
    for (; ms > 0; ms -= KEY_MS) {
      if (hasLoaded) hasLoaded = !draw();
      await vi.advanceTimersByTimeAsync(KEY_MS);
    }
  }
  /** Gives the time of the last frame with a placeholder. */
  async function hold(line: string, ms: number) {
    let last = -1;
    for (let time = 0; time < ms; time += KEY_MS) {
      await run(line);
      if (hasPlaceholder()) last = time;
      await vi.advanceTimersByTimeAsync(KEY_MS);
    }
    return last;
  }
  async function runWaiting(...lines: string[]) {
    let isDone = false;
    const running = run(...lines).finally(() => (isDone = true));
    while (!isDone) await rest(KEY_MS);
    await running;
  }
  return { editor, link, hasPlaceholder, rest, hold, run: runWaiting };
}

test.each([
  ['down', 80, 24, 'screen-down', []],
  ['by line', 300, 100, 'down', ['goto 16000 --place bottom']],
  ['down a large screen', 300, 100, 'screen-down', []],
  ['up a large screen', 300, 100, 'screen-up', ['file-end']],
  ['in a split with panels', 300, 100, 'screen-up', ['split', 'goto 2M', 'inspector', 'overview']],
  ['over edits', 300, 100, 'screen-down', ['select-all', 'op xor 32', 'goto 200000', 'insert 41', 'goto 0']],
  ['over what was undone', 300, 100, 'screen-down', ['select-all', 'delete', 'undo']],
  ['in a comparison', 300, 100, 'screen-down', ['diff-view']],
])('a held key meets no placeholder after its first second: %s', async (_, width, height, line, setUp) => {
  const { editor, hold, rest, run } = await far(width, height);
  await rest(KEY_MS);
  await run(...setUp);
  const { top } = editor.view;
  expect(await hold(line, 2500)).toBeLessThan(1000);
  expect(editor.view.top).not.toBe(top);
  diffViewOf(editor)?.live.close();
});

test('the first frame takes one fetch, and at rest nothing is fetched', async () => {
  const { link, hasPlaceholder, rest, hold } = await far(120, 40);
  await rest(2000);
  expect([hasPlaceholder(), link.fetches]).toEqual([false, [{ offset: 0, length: 16 * KIB }]]);
  await hold('screen-down', 1500);
  await rest(2000);
  const { fetched } = link;
  for (let frame = 0; frame < 10; frame++) hasPlaceholder();
  expect([link.fetched, fetched < 160 * KIB]).toEqual([fetched, true]);
});

test.each(['screen-up', 'screen-down'])('a jump fetches the page for %s with its own', async (line) => {
  const { link, rest, hold, run } = await far(300, 100);
  await run(`goto ${line === 'screen-up' ? 2 * MIB + 4000 : 2 * MIB - 4000}`);
  await rest(250);
  expect(link.fetched).toBeLessThanOrEqual(80 * KIB);
  expect(await hold(line, 2 * KEY_MS)).toBe(-1);
});

test('on a line too slow for a held key, the screen is whole soon after it is let go', async () => {
  const { link, hasPlaceholder, rest, hold } = await far(300, 100, 200, 50_000);
  expect(await hold('screen-down', 4000)).toBeGreaterThan(3000);
  await rest(2300);
  expect(hasPlaceholder()).toBe(false);
  expect(link.mostOnTheirWay).toBeLessThanOrEqual(96 * KIB);
});

test.each(['write 41', 'insert 41', 'delete'])(
  'after "%s", a save and an undo show no placeholder',
  async (edit) => {
    const { editor, link, hasPlaceholder, rest, run } = await far(80, 24);
    await run('goto 4100000');
    await rest(500);
    await run(edit, 'save');
    const shown = () => Buffer.from(editor.view.document.content.peek(4_100_000n, 99).bytes);
    link.isStalled = true;
    expect([hasPlaceholder(), shown()]).toEqual([false, link.data.subarray(4_100_000, 4_100_099)]);
    await run('undo');
    expect([hasPlaceholder(), shown()]).toEqual([false, DATA.subarray(4_100_000, 4_100_099)]);
  },
);

test('an operation on bytes in sight shows at once', async () => {
  const { link, hasPlaceholder, rest, run } = await far(80, 24);
  await rest(500);
  link.isStalled = true;
  await run('select 0..99', 'op xor 32');
  expect(hasPlaceholder()).toBe(false);
});
