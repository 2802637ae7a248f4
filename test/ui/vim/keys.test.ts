import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inspectorFeature } from '../../../source/ui/inspector/feature.js';
import { inspectorOnScreen } from '../../../source/ui/inspector/state.js';
import { keyboardOn } from '../../support/keyboard.js';
import { hex, scratchFile, seededBytes } from '../../support/scratch.js';
import { seeds } from '../../support/seeds.js';
import { ctrl, KEYS } from '../../support/terminal.js';
import { until } from '../../support/until.js';

const spelled = (keys: string) =>
  keys
    .replaceAll('<esc>', KEYS.esc)
    .replaceAll('<bs>', KEYS.backspace)
    .replaceAll('<cr>', '\r')
    .replace(/<c-(.)>/g, (_, letter) => ctrl(letter));

async function vimOn(content: Uint8Array | string, ...lines: string[]) {
  const session = await keyboardOn(content, ['set keymap vim', ...lines]);
  return { ...session, type: (keys: string) => session.press(spelled(keys)) };
}

/** The text with `|` before the caret. */
async function afterText(text: string, keys: string) {
  const { type, bytes, view } = await vimOn(Buffer.from(text), 'set width 4', 'pane text');
  await type(keys);
  const result = (await bytes()).toString('latin1');
  return `${result.slice(0, Number(view.caret))}|${result.slice(Number(view.caret))}`;
}

describe('rows of four are lines', () => {
  test.each([
    ['jl', 'abcde|fghij'],
    ['9l', 'abc|defghij'],
    ['4 ', 'abcd|efghij'],
    ['jh', 'abcd|efghij'],
    ['j<bs>', 'abc|defghij'],
    ['3ljjk', 'abcdefg|hij'],
    ['G$kk', 'abc|defghij'],
    ['2G', 'abcd|efghij'],
    ['7go', 'abcdef|ghij'],
    ['ll9x', 'ab|efghij'],
    ['ldw', 'a|efghij'],
    ['jdd', 'abcd|ij'],
    ['2dd', '|ij'],
    ['G2dd', 'abcdefgh|ij'],
    ['ldj', '|ij'],
    ['jdG', '|abcd'],
    ['yyjp', 'abcdefgh|abcdij'],
    ['jyykP', '|efghabcdefghij'],
    ['jccXY<esc>', 'abcdX|Yij'],
    ['AXY<esc>', 'abcdX|Yefghij'],
    ['oX<esc>', 'abcd|Xefghij'],
    ['jOX<esc>', 'abcd|Xefghij'],
    ['lVjd', '|ij'],
    ['l<c-v>jlr.', 'a|..de..hij'],
    ['l<c-v>jld', 'a|dehij'],
    ['l<c-v>jldP', 'a|bcdefghij'],
    ['dd.', '|ij'],
    ['vld.', '|efghij'],
    ['jlmaG`a', 'abcde|fghij'],
    ["jlmaG'a", 'abcd|efghij'],
    ['jlmaggxG`a', 'bcde|fghij'],
    ["jlmaggd'a", '|ij'],
    ['lG``', 'a|bcdefghij'],
    ['d/g<cr>', '|ghij'],
    ['G?cd<cr>', 'ab|cdefghij'],
    ['3ix<esc>u', '|abcdefghij'],
    ['cwXY<esc>u', '|abcdefghij'],
    ['xxx3u2<c-r>', '|cdefghij'],
    ['RXYZ<bs><bs><esc>', '|Xbcdefghij'],
  ])('%s', async (keys, wanted) => expect(await afterText('abcdefghij', keys)).toBe(wanted));
});

describe('on one row', () => {
  test.each([
    ['say "hello" now', 'fhci"world<esc>', 'say "world" now'],
    ['f(a(b)c) d', 'fbc2i(X<esc>', 'f(X) d'],
    ['f() d', 'lci(X<esc>', 'f(X) d'],
    ['no quotes', 'ci"dxp<esc>x', 'o quotes'],
    ['no tags', 'citdxp<esc>x', 'o tags'],
    ['one two', 'vlIxd<esc>', 'one two'],
    ['one two', 'gUiwx', 'ne two'],
    ['one two', 'qaxqdw', 'two'],
    ['one two', 'i<c-r>"<c-v>x<esc>', 'one two'],
    ['one two', 'iZ\x1b\x1b[Cdw', 'Ztwo'],
    ['one two', ':W<cr>x', 'ne two'],
  ])('%s: %j', async (text, keys, wanted) => {
    const { type, bytes } = await vimOn(Buffer.from(text), 'pane text');
    await type(keys);
    expect((await bytes()).toString()).toBe(wanted);
  });

  test.each([[['O', 'a', 'd', 'd']], [['Oadd']]])('%j soon after a lone Esc is typed', async (packets) => {
    const { press, bytes, editor } = await vimOn(Buffer.from('x'), 'pane text');
    await press('iZ');
    await press('\x1b');
    await until(() => expect(editor.isTyping).toBe(false));
    for (const packet of packets) await press(packet);
    expect((await bytes()).toString()).toBe('addZx');
  });
});

describe('in the hex pane', () => {
  test.each([
    ['r5all', '5a11223344556677', 2],
    ['vllr00', '0000003344556677', 0],
    ['3rff', 'ffffff3344556677', 2],
    ['maG`a', '0011223344556677', 0],
    ['xp', '1100223344556677', 1],
    ['dw', '44556677', 0],
    ['df33', '44556677', 0],
    ['ct33abcd<esc>', 'abcd3344556677', 1],
    ['4a00<esc>', '000000000011223344556677', 4],
    ['Rf<esc>l.', 'f0f0223344556677', 1],
    ['ia<esc>', 'a00011223344556677', 0],
    ['ylG p0*', '001122334455667700', 8],
    ['/4455<cr>x', '00112233556677', 4],
    ['r5<esc>x', '11223344556677', 0],
    ['r5xl', '0011223344556677', 1],
    ['ixqupz<esc>', '0011223344556677', 0],
    ['qal"ax@a', '00223344556677', 1],
    ['dpl', '0011223344556677', 1],
  ])('%s', async (keys, wanted, caret) => {
    const { type, hex: result, view } = await vimOn(hex('0011223344556677'));
    await type(keys);
    expect([await result(), Number(view.caret)]).toEqual([wanted, caret]);
  });

  test('an operator takes any motion of hexink, such as the next bookmark', async () => {
    const { type, hex: result } = await vimOn(hex('0011223344'), 'goto 3', 'bookmark-add', 'goto 0');
    await type('d]');
    expect(await result()).toBe('3344');
  });

  test('a huge count costs nothing, and a larger one is refused', async () => {
    const { type, view, ui } = await vimOn(hex('0011'));
    await type('yl999999999p');
    expect(view.document.size).toBe(1_000_000_001n);
    await type('1234567890');
    expect([ui.message?.text, ui.keys.isPending]).toEqual(['a count is limited to 999999999', false]);
  });
});

describe.each([
  ['little-endian words', ['set group 2', 'byte-order little'], 'aabb'],
  ['decimal cells', ['set group 2', 'cells decimal'], '43707'],
])('among %s a cell is a character', (_name, lines, typed) => {
  test.each([
    ['R#<esc>l.', 'bbaa bbaa 4455 6677', 2],
    ['cw#<esc>w.', 'bbaa bbaa 4455 6677', 2],
    ['a#<esc>', '0011 bbaa 2233 4455 6677', 2],
    ['2i#<esc>', 'bbaa bbaa 0011 2233 4455 6677', 2],
    ['l2R#<esc>u', '0011 2233 4455 6677', 2],
    ['ls#<esc>0', '0011 bbaa 4455 6677', 0],
    ['$x', '0011 2233 4455', 4],
    ['lxp', '0011 4455 2233 6677', 4],
    ['lvld', '0011 6677', 2],
    ['r10', '0011 2233 4455 6677', 0],
  ])('%s', async (keys, wanted, caret) => {
    const { type, bytes, view } = await vimOn(hex('0011223344556677'), ...lines);
    await type(keys.replace('#', typed));
    expect([await bytes(), Number(view.caret)]).toEqual([hex(wanted), caret]);
  });
});

test('Backspace takes back a whole word that was typed over', async () => {
  const { type, hex: result } = await vimOn(hex('00112233'), 'set group 2', 'byte-order little');
  await type('Raabbc<bs><bs><esc>');
  expect(await result()).toBe('00112233');
});

test('the info bar shows a count and an operator until Esc, and then a change of size', async () => {
  const { type, draw } = await vimOn(seededBytes(64));
  const bar = () => draw().rows.find((row) => row.includes('NORMAL'));
  await type('2d3');
  expect(bar()).toMatch(/2d3 +NORMAL +RW +$/);
  await type('<esc>');
  expect(bar()).not.toContain('2d3');
  await type('2d3l');
  expect(bar()).toMatch(/byte 0 of 58 .* modified +size -6/);
});

test('Esc and the next key in one packet are two keys, whatever Alt would do', async () => {
  const { press, bytes } = await vimOn(Buffer.from('abcd'), 'pane text');
  await press('iX\x1bmad\x1blr\x1bx`arY');
  expect((await bytes()).toString()).toBe('Ybcd');
});

test('Esc keeps its turn behind a command that is still running', async () => {
  const { send, press, bytes } = await vimOn(Buffer.from('abc def'), 'pane text');
  send('cw');
  send(KEYS.esc);
  await press('$x');
  expect((await bytes()).toString()).toBe(' de');
});

test('removing nothing is a step to undo, but no unsaved edit', async () => {
  const { type, view, ui } = await vimOn(Buffer.from('abc'));
  await type('X');
  expect([view.document.modified, view.document.history.canUndo, ui.message]).toEqual([
    false,
    true,
    undefined,
  ]);
});

test('a file of fixed size refuses before anything is removed', async () => {
  const { type, view, hex: result, ui } = await vimOn(hex('00112233'));
  view.document.window = { start: 1n, end: 3n };
  view.moveTo(1n);
  await type('cwr00');
  expect(ui.message?.text).toMatch(/size is fixed/);
  await type('<esc>0rffG$ree9l');
  expect([await result(), view.caret]).toEqual(['00ffee33', 2n]);
});

test('the letters that edit do nothing while a panel has the keys', async () => {
  const { type, hex: result, ui } = await vimOn(hex('00112233'));
  inspectorFeature.start!(ui);
  await until(() => expect(inspectorOnScreen(ui).panel).toBeDefined());
  await type('gi<c-w>wxdd');
  expect([await result(), ui.message?.text]).toEqual([
    '00112233',
    expect.stringMatching(/panel has the keys/),
  ]);
});

describe('the : line', () => {
  async function withTwoEdited() {
    const [first, second] = [scratchFile('one'), scratchFile('two')];
    const session = await vimOn(first, 'write text:O', `open ${second}`, 'write text:T');
    let endings = 0;
    session.editor.ended.subscribe(() => endings++);
    const files = () => [first, second].map((path) => readFileSync(path, 'utf8'));
    return { ...session, second, files, endings: () => endings };
  }

  test(':w PATH writes a copy and stays, and asks before it replaces one', async () => {
    const { type, second, files, editor, ui } = await withTwoEdited();
    const copy = join(dirname(second), 'copy');
    await type(`:w ${copy}<cr>`);
    expect([readFileSync(copy, 'utf8'), files(), editor.view.document.modified]).toEqual([
      'Two',
      ['one', 'two'],
      true,
    ]);
    await type(`x:w ${copy}<cr>`);
    expect([ui.dialog?.spec.text, readFileSync(copy, 'utf8')]).toEqual([
      expect.stringMatching(/exists/),
      'Two',
    ]);
    await type(`<esc>:w! ${copy}<cr>:w<cr>`);
    expect([readFileSync(copy, 'utf8'), files()]).toEqual(['To', ['one', 'To']]);
  });

  test.each([
    [':wq<cr>', 'Two'],
    [':x<cr>', 'Two'],
    ['ZZ', 'Two'],
    [':q!<cr>', 'two'],
    ['ZQ', 'two'],
    [':q<cr>', 'two'],
  ])("%s neither saves nor loses another file's edits", async (keys, wanted) => {
    const { type, files, endings, ui } = await withTwoEdited();
    await type(keys);
    expect([files(), endings(), ui.dialog?.spec.text]).toEqual([
      ['one', wanted],
      0,
      expect.stringMatching(/unsaved edits/),
    ]);
  });

  test.each([':q!', ':e!', ':w %.bak', 'ZQ'])(
    '%s and Enter at the question of :q do not save',
    async (line) => {
      const { type, files } = await withTwoEdited();
      await type(`:q<cr>${line}<cr>`);
      expect(files()).toEqual(['one', 'two']);
    },
  );

  test(':w %.bak writes beside the file', async () => {
    const { type, second } = await withTwoEdited();
    await type(':w %.bak<cr>');
    expect(readFileSync(`${second}.bak`, 'utf8')).toBe('Two');
  });

  test(':e! reads the file again', async () => {
    const { type, bytes } = await withTwoEdited();
    await type(':e!<cr>');
    expect((await bytes()).toString()).toBe('two');
  });

  test.each([':w !sort', ':w >>log'])('%s makes no file of that name', async (line) => {
    const { type, ui } = await withTwoEdited();
    await type(`${line}<cr>`);
    expect(ui.message?.text).toMatch(/takes a path/);
  });
});

test.each(seeds(20))(
  'random keys over many rows never crash, and undo gives the bytes back (seed %d)',
  async (seed) => {
    const original = Buffer.from('one two\tthree,  four \0\0\xff five'.repeat(seed % 4), 'latin1');
    const { type, bytes, view, ui, run } = await vimOn(
      original,
      'set width 5',
      `pane ${seed % 2 ? 'text' : 'hex'}`,
    );
    const keys = [
      ..."hjklwbeWBE0^$ftFT;,GHML_+-dcyxXsSDCYrRiaIAoOpP.uvV12a*#nNm`'",
      '<esc>',
      '<esc>',
      '<esc>',
      '<bs>',
      '<c-v>',
      '<c-r>',
    ];
    for (const byte of seededBytes(600, seed)) {
      if (view.document.size > 100_000n) break;
      await type(keys[byte % keys.length]);
      expect(ui.message?.text ?? '').not.toContain('internal error');
    }
    while (view.document.history.canUndo) await run('undo');
    expect([await bytes(), view.document.modified]).toEqual([original, false]);
  },
);
