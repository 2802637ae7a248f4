import { expect, test } from 'vitest';
import { escapeControls } from '../../../../source/engine/base/text/terminal-text.js';
import { TextField, type TextOptions } from '../../../../source/ui/core/widgets/text-field.js';
import { openDialog } from '../../../support/dialogs.js';
import { seededBytes } from '../../../support/scratch.js';
import { seeds } from '../../../support/seeds.js';
import { ctrl, KEYS, pasted } from '../../../support/terminal.js';
import { until } from '../../../support/until.js';

async function fieldWith(options: Partial<TextOptions> = {}, loaded?: Promise<void>) {
  const field = new TextField({ label: '', ...options });
  const accepted: string[] = [];
  const actions = [{ label: 'OK', keepOpen: true, run: () => accepted.push(field.value) }];
  return {
    field,
    accepted,
    ...(await openDialog({ title: '', fields: [field], actions }, undefined, loaded)),
  };
}

/** The characters before the cursor, and those after it. */
type Twin = [before: string[], after: string[]];
const typed = (keys: string, text = keys) => [keys, ([a, b]: Twin): Twin => [[...a, ...text], b]] as const;
const EDITS: (readonly [keys: string, edit: (twin: Twin) => Twin])[] = [
  ...[...'abZ09 /[é世😀𝒳\ue000'].map((character) => typed(character)),
  typed(pasted('one 😀\x07two\n'), 'one 😀\x07two'),
  [KEYS.home, ([a, b]) => [[], [...a, ...b]]],
  [KEYS.end, ([a, b]) => [[...a, ...b], []]],
  [ctrl('w'), ([a, b]) => [[...a.join('').replace(/[^ /]*[ /]*$/, '')], b]],
  ...Array(3).fill([KEYS.left, ([a, b]) => [a.slice(0, -1), [...a.slice(-1), ...b]]]),
  ...Array(2).fill([KEYS.right, ([a, b]) => [[...a, ...b.slice(0, 1)], b.slice(1)]]),
  ...Array(2).fill([KEYS.backspace, ([a, b]) => [a.slice(0, -1), b]]),
  [KEYS.delete, ([a, b]) => [a, b.slice(1)]],
];
const RARE_EDITS: typeof EDITS = [
  [ctrl('u'), ([, b]) => [[], b]],
  [ctrl('k'), ([a]) => [a, []]],
];

test.each(seeds(6))(
  'bursts of random editing keys do what they do to a plain twin (seed %d)',
  async (seed) => {
    const noise = seededBytes(4000, seed);
    let used = 0;
    const below = (limit: number) => noise[used++] % limit;
    const { field, press, draw } = await fieldWith({ width: [8, 20, 60][seed % 3] });
    let twin: Twin = [[], []];
    for (let burst = 0; burst < 25; burst++) {
      const edits = Array.from({ length: 1 + below(20) }, () =>
        below(60) === 0 ? RARE_EDITS[below(2)] : EDITS[below(EDITS.length)],
      );
      press(...edits.map(([keys]) => keys));
      for (const [, edit] of edits) twin = edit(twin);
      expect(field.value).toBe(twin.flat().join(''));
      // React's own scheduler may or may not get a turn between two packets.
      if (below(2)) await new Promise(setImmediate);
      if (below(2)) continue;
      const shown = draw().beforeCursor!.split('│ ')[1];
      const expected = escapeControls(twin[0].join('')).replaceAll('\ue000', '');
      expect(shown).toBe(expected.slice(expected.length - shown.length));
      if (twin[0].length > 0 && twin[0].at(-1) !== '\ue000') expect(shown).not.toBe('');
    }
  },
);

test('keys wait in order for Ink to load, and none passes Enter', async () => {
  const { promise, resolve } = deferred();
  const { field, accepted, press } = await fieldWith({}, promise);
  press('ac', KEYS.left);
  press('b', KEYS.enter, 'x');
  expect(field.value).toBe('');
  resolve();
  await until(() => expect(field.value).toBe('abxc'));
  expect(accepted).toEqual(['abc']);
});

function deferred() {
  let resolve!: () => void;
  return { promise: new Promise<void>((done) => (resolve = done)), resolve };
}

test('typing or Backspace replaces a selected value, and a move keeps it', async () => {
  for (const [keys, value] of [
    ['x', 'x'],
    [KEYS.backspace, ''],
    [`${KEYS.left}x`, 'olxd'],
    [`${KEYS.right}x`, 'oldx'],
  ]) {
    const { field, press } = await fieldWith({ value: 'old' });
    press(keys);
    expect(field.value).toBe(value);
  }
});

test('typing goes on at the end of what history and completion put in', async () => {
  const { field, press } = await fieldWith({ history: ['earlier'], complete: () => ['completed'] });
  press('ab', KEYS.home, KEYS.up, '!');
  expect(field.value).toBe('earlier!');
  press(ctrl('u'), 'c', KEYS.left, KEYS.tab, KEYS.backspace);
  expect(field.value).toBe('complete');
});

test('a long paste of different astral characters arrives whole, and one past the limit is refused', async () => {
  const { field, press, draw, ui } = await fieldWith();
  const text = Array.from({ length: 20_000 }, (_, index) => String.fromCodePoint(0x20000 + index)).join('');
  press('<>', KEYS.left, pasted(text));
  expect(field.value).toBe(`<${text}>`);
  expect(draw().beforeCursor!.endsWith(text.slice(-20))).toBe(true);
  press(pasted('x'.repeat(50_000)));
  expect([field.value, ui.dialog!.error]).toEqual([`<${text}>`, 'the paste is too long for a field']);
});

test('a click counts wide characters by their cells', async () => {
  const { field, press } = await fieldWith();
  press('日本語abc');
  field.click(5);
  press('X');
  expect(field.value).toBe('日本X語abc');
});

test('a paste says so if its line breaks became spaces', async () => {
  const { field, press, ui } = await fieldWith();
  press(pasted('one\n'));
  expect(ui.message).toBeUndefined();
  press(pasted('a\r\nb'));
  expect([field.value, ui.message?.text]).toEqual(['onea b', 'Line breaks were pasted as spaces']);
});

// React gives up after 50 commits in a row that each leave an update waiting.
test.each([
  ['Backspace', `ab${KEYS.backspace}`, 'a'],
  ['Delete', `ab${KEYS.left}${KEYS.delete}`, 'a'],
  ['pastes', `${pasted('ab')}c`, 'abc'],
])('one burst of hundreds of edits with %s loses none', async (_, keys, text) => {
  for (const placement of ['centre', 'under'] as const) {
    const field = new TextField({ label: '' });
    const { press, draw } = await openDialog({ title: '', fields: [field], placement });
    press(keys.repeat(150));
    expect(field.value).toBe(text.repeat(150));
    expect(draw().beforeCursor!.endsWith(text.repeat(10))).toBe(true);
  }
});

test('a burst may go through all of a long history', async () => {
  const history = Array.from({ length: 150 }, (_, index) => `entry ${index}`);
  const field = new TextField({ label: '', history });
  const { press, draw } = await openDialog({ title: '', fields: [field], placement: 'under' });
  press(KEYS.up.repeat(150), '!');
  expect(field.value).toBe('entry 0!');
  expect(draw().beforeCursor).toContain('entry 0!');
});

test.each([51 * 1024, 65_536])('a paste of %d characters arrives whole', async (length) => {
  const { field, press, draw } = await fieldWith();
  const text = 'END'.padStart(length, 'a');
  press(pasted(text));
  expect(field.value.length).toBe(length);
  expect(field.value).toBe(text);
  expect(draw().beforeCursor!.endsWith('aEND')).toBe(true);
});
