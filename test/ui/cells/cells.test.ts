import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CELL_KINDS } from '../../../source/engine/base/values/cell-format.js';
import { cellsFeature } from '../../../source/ui/cells/feature.js';
import { Cells } from '../../../source/ui/core/cells/canvas.js';
import { Decoder } from '../../../source/ui/core/input/decoder.js';
import { Dispatcher } from '../../../source/ui/core/input/dispatcher.js';
import { layout, paintRegions } from '../../../source/ui/core/layout/layout.js';
import { Ui } from '../../../source/ui/core/ui.js';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile, seededBytes } from '../../support/scratch.js';
import { SILENT_SURFACE } from '../../support/silent-surface.js';
import { ctrl, KEYS } from '../../support/terminal.js';

const { backspace, enter, esc, left, right } = KEYS;
const WORDS = ['set group 4', 'byte-order little'];
const SIZE = { width: 80, height: 24 };
const FIRST_ROW = 2;
const nothing = () => undefined;
const click = (x: number, y: number) => `\x1b[<0;${x + 1};${y + 1}M\x1b[<0;${x + 1};${y + 1}m`;

async function screenOn(content: Uint8Array | string, lines: string[] = []) {
  const session = await editorOn(content);
  const ui = new Ui(session.editor, SILENT_SURFACE, [cellsFeature]);
  const noDialogKeys = () => new Promise<never>(nothing);
  const dispatcher = new Dispatcher(ui, () => SIZE, nothing, noDialogKeys);
  const decoder = new Decoder((events) => dispatcher.feed(events));
  await session.run(...lines);
  const draw = () => {
    const { regions, cursor } = layout(ui, SIZE);
    const cells = new Cells(SIZE.width, SIZE.height);
    paintRegions(cells, regions, ui);
    const rows = Array.from({ length: SIZE.height }, (_, y) =>
      String.fromCodePoint(...cells.codes.subarray(y * SIZE.width, (y + 1) * SIZE.width)),
    );
    return { rows, cursor, cells };
  };
  const press = (...keys: string[]) => decoder.feed(Buffer.from(keys.join('')));
  return { ...session, ui, view: session.editor.view, draw, press };
}

describe('a row', () => {
  test.each([
    [WORDS, /^ 0+ +20005000 08000101 +BFC0 +\.P\. \.{6}/],
    [['cells binary'], /^ 0+ +00000000 01010000 00000000 00100000 +\.P\. /],
    [['cells octal'], /^ 0+ +000 120 000 040 001 /],
    [['cells decimal', 'set group 2'], /^ 0+ +20480 {2}8192 {3}257 {2}2048 49088 /],
    [['cells signed', 'set group 2', 'byte-order big'], /^ 0+ +80 +32 +257 +8 {2}\.P/],
    [['cells float', 'text-pane off'], /^ 0+ +1\.0868492e-19 +3\.85\d+e-34 +<c0bf> *.?$/i],
    [['hex-pane off'], /^ 0+ {2}\.P\. \.{6} /],
  ])('after %j', async (lines, wanted) => {
    const { draw } = await screenOn(hex('00500020 01010008 c0bf'), lines);
    expect(draw().rows[FIRST_ROW]).toMatch(wanted);
  });

  test('of automatic width uses the room of a hidden pane', async () => {
    const widths = [];
    for (const line of ['cells hex', 'text-pane off', 'hex-pane off']) {
      const { draw, view } = await screenOn(seededBytes(999), ['set width auto', 'set group 4', line]);
      draw();
      widths.push(view.columns);
    }
    expect(widths).toEqual([16, 24, 64]);
  });

  test('has its cursor in sight, and a click there leaves it there, in any shape', async () => {
    const shape = fc.tuple(
      fc.constantFrom(...CELL_KINDS).map((kind) => `cells ${kind}`),
      fc.constantFrom('none', 'little', 'big').map((order) => `byte-order ${order}`),
      fc.integer({ min: 1, max: 9 }).map((group) => `set group ${group}`),
      fc.constantFrom('default', 'auto', '1', '7', '16', '33').map((width) => `set width ${width}`),
      fc.constantFrom('text-pane off', 'text-pane on'),
    );
    const keys = fc.array(fc.constantFrom(left, right, KEYS.down, KEYS.end), { maxLength: 9 });
    await fc.assert(
      fc.asyncProperty(shape, keys, async (lines, moves) => {
        const { draw, press, ui } = await screenOn(seededBytes(2001), lines);
        press(...moves);
        const { cursor } = draw();
        press(click(cursor!.x, cursor!.y));
        expect([draw().cursor?.y, ui.message]).toEqual([cursor!.y, undefined]);
        if (/default|auto/.test(lines[3])) expect(draw().cursor).toEqual(cursor);
      }),
    );
  });

  test.each([
    [WORDS, 'select 4:2', '5544'],
    [['cells binary'], 'select 1:1', '00010001'],
    [['cells decimal', 'set group 2'], 'select 3:1', '13090'],
  ])('after %j, %s covers %s', async (lines, select, wanted) => {
    const { draw, run, view } = await screenOn(hex('0011223344556677'), [
      ...lines,
      'text-pane off',
      'goto end',
    ]);
    const plain = draw().cells.styles;
    await run(select);
    view.setCaret(8n);
    const { rows, cells } = draw();
    const changed = [...rows[FIRST_ROW]].filter(
      (_, x) => cells.styles[FIRST_ROW * 80 + x] !== plain[FIRST_ROW * 80 + x],
    );
    expect(changed.join('')).toBe(wanted);
  });
});

describe('keys', () => {
  test('the cursor goes through a little-endian word from the left', async () => {
    const { draw, press } = await screenOn(new Uint8Array(16), WORDS);
    const first = draw().cursor!.x;
    const places = [...'20005000', right, left].map((key) => (press(key), draw().cursor!.x - first));
    expect(places).toEqual([1, 2, 3, 4, 5, 6, 7, 9, 18, 9]);
    expect(draw().rows[FIRST_ROW]).toContain('20005000 00000000');
  });

  test.each([
    [WORDS, 6, 'ff', 'ff112233'],
    [WORDS, 3, 'ff', '0011ff33'],
    [['cells binary'], 9 + 6, '1', '00132233'],
    [['cells decimal'], 5, `7${enter}`, '00072233'],
  ])('after %j, a click %i along is where typing goes', async (lines, along, keys, wanted) => {
    const session = await screenOn(hex('00112233'), lines);
    const origin = session.draw().rows[FIRST_ROW].match(/^ 0+ {2}/)![0].length;
    session.press(click(origin + along, FIRST_ROW), keys);
    expect(await session.hex()).toBe(wanted);
  });

  test.each([
    ['decimal', ['200', enter, '7 '], 'c80722', 2n],
    ['decimal', ['200', right], 'c81122', 1n],
    ['decimal', [right, '200', left], '00c822', 0n],
    ['decimal', ['200', esc], '001122', 0n],
    ['decimal', ['200', '\x1bj'], '001122', 0n],
    ['decimal', ['200', backspace, enter], '141122', 1n],
    ['decimal', ['2', backspace, right], '001122', 1n],
    ['decimal', ['256', enter, right, backspace, '5', enter], 'ff1122', 1n],
    ['decimal', ['-5', enter], '001122', 0n],
    ['decimal', ['9', enter, ctrl('z')], '001122', 0n],
    ['decimal', ['9', click(20, FIRST_ROW)], '091122', 2n],
    ['decimal', ['999', click(20, FIRST_ROW)], '001122', 0n],
    ['signed', ['-128', enter], '801122', 1n],
    ['octal', ['101', enter], '411122', 1n],
  ])('in %s cells, %j', async (kind, keys, wanted, caret) => {
    const session = await screenOn(hex('001122'), [`cells ${kind}`]);
    session.press(...keys);
    expect([await session.hex(), session.view.caret]).toEqual([wanted, caret]);
  });

  test('a number shows in its cell, and is in the file only once it is whole', async () => {
    const session = await screenOn(new Uint8Array(8), ['cells float']);
    session.press('.5e-1');
    expect(session.draw().rows[FIRST_ROW]).toContain(' .5e-1 ');
    expect(session.view.document.modified).toBe(false);
    session.press(enter);
    expect((await session.bytes()).readFloatLE(0)).toBe(Math.fround(0.05));
  });

  test('a number whose cell was left by a command is dropped, with a word', async () => {
    const session = await screenOn(hex('001122'), ['cells decimal']);
    session.press('9');
    await session.run('goto 2');
    expect(session.draw().rows[23]).toContain('9 was not written');
    expect(session.view.document.modified).toBe(false);
  });

  test('typing on past the last cell asks first', async () => {
    const session = await screenOn(hex('00'), ['cells decimal']);
    session.press('1', enter, '2', enter);
    expect([await session.hex(), session.ui.dialog?.spec.title]).toEqual(['01', 'Change the size?']);
  });
});

describe('Backspace in overwrite mode', () => {
  test.each([
    ['restores a typed byte', [], ['aabb', backspace], 'aa112233', 1n],
    ['restores a half-typed byte', [], ['aab', backspace], 'aa112233', 1n],
    ['restores a byte typed over twice', [], ['aa', left, 'bb', backspace], '00112233', 0n],
    ['is undone', [], ['aa', backspace, ctrl('z')], 'aa112233', 0n],
    ['makes no step of an unchanged byte', [], ['aa', right, backspace, ctrl('z')], '00112233', 0n],
    ['makes no step of a restored byte', [], ['aa', backspace, right, backspace, ctrl('z')], 'aa112233', 0n],
    ['stays at the start', [], [backspace], '00112233', 0n],
    ['removes appended bytes, and no others', ['goto end'], ['aab', backspace.repeat(3)], '00112233', 3n],
    [
      'follows a byte that has moved',
      ['goto 2', 'write ff', 'goto 0', 'delete', 'goto 2'],
      [backspace],
      '112233',
      1n,
    ],
    [
      'keeps an inserted byte',
      ['insert-mode on', 'type ab', 'insert-mode off'],
      [backspace],
      'ab00112233',
      0n,
    ],
    ['works in the text pane', ['pane'], ['hi', backspace], '68112233', 1n],
    ['takes a byte of a half-typed word', WORDS, ['aabbc', backspace, 'dd'], '00ddbbaa', 0n],
    ['takes a whole word', WORDS, ['aabbccdd', backspace], '00112233', 0n],
    ['removes an appended word', [...WORDS, 'goto end'], ['aab', backspace, backspace], '00112233', 4n],
    ['takes a whole number', ['cells signed', 'set group 2'], ['-1', enter, backspace], '00112233', 0n],
  ])('%s', async (_name, lines, keys, wanted, caret) => {
    const session = await screenOn(hex('00112233'), lines);
    session.press(...keys);
    expect([await session.hex(), session.view.caret, session.ui.dialog]).toEqual([wanted, caret, undefined]);
  });

  test('goes back to what was last saved', async () => {
    const session = await screenOn(scratchFile(hex('0011')), ['type aa', 'save', 'goto 0']);
    session.press('bb', backspace);
    expect(await session.hex()).toBe('aa11');
  });

  test('works where the size is fixed', async () => {
    const session = await screenOn(hex('0011'));
    session.view.document.window = { start: 0n, end: 2n };
    session.press('bb', backspace);
    expect(await session.hex()).toBe('0011');
  });
});

test.each([
  [['goto 1'], KEYS.delete, '0022334455'],
  [WORDS, KEYS.delete, '4455'],
  [['select 1:2'], backspace, '00334455'],
])('after %j, removing in overwrite mode asks first', async (lines, key, wanted) => {
  const session = await screenOn(hex('001122334455'), lines);
  session.press(key);
  expect(session.view.document.modified).toBe(false);
  await session.ui.dialog!.spec.actions!.find(({ label }) => label === 'Resize')!.run();
  expect(await session.hex()).toBe(wanted);
});
