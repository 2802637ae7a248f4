import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codePage, CONTINUATION, UNPRINTABLE } from '../../../../source/engine/base/text/code-page.js';
import { codePageNames } from '../../../../source/engine/base/text/code-pages/catalogue.js';
import { cellWidth } from '../../../../source/engine/base/text/terminal-text.js';
import { hex, seededBytes, testNeeding } from '../../../support/scratch.js';
import { SEED } from '../../../support/seeds.js';

const shown = (name: string, bytes: Uint8Array, offset = 0n) =>
  Array.from(codePage(name).glyphs(bytes, offset), (glyph) =>
    glyph === UNPRINTABLE ? '.' : glyph === CONTINUATION ? '_' : String.fromCodePoint(glyph),
  ).join('');

test('every listed page loads under its own name', () => {
  for (const name of codePageNames()) expect(codePage(name).name).toBe(name);
});

test.each([
  ['Windows-1251', 'cp1251'],
  ['1252', 'cp1252'],
  ['IBM437', 'cp437'],
  ['latin1', 'iso-8859-1'],
  ['ISO_8859-5', 'iso-8859-5'],
  ['utf16', 'utf-16le'],
  ['UTF8', 'utf-8'],
  ['sjis', 'shift-jis'],
  ['cp932', 'shift-jis'],
  ['ebcdic', 'cp037'],
  ['IBM037', 'cp037'],
  ['macroman', 'mac-roman'],
])('%s is %s', (alias, name) => expect(codePage(alias).name).toBe(name));

test.each(['base64', 'hex', 'utf7', 'constructor', '__proto__', '', 'cp1251!'])(
  '%j is no code page',
  (name) => {
    expect(() => codePage(name)).toThrow(/^unknown encoding/);
  },
);

test('an unknown name gets a suggestion', () => {
  expect(() => codePage('koi8-x')).toThrow(/did you mean "koi8-/);
});

testNeeding('iconv')('text is encoded as the system iconv encodes it', () => {
  const samples = {
    cp1251: 'Привет, ёж №1',
    cp1252: '€5 – œuvre',
    cp437: '╔═╗ ñ ░',
    cp866: 'Привет',
    'iso-8859-7': 'Γειά',
    'koi8-r': 'Привет',
    'shift-jis': '日本語 ｶﾅ ソ表',
    'euc-jp': '日本語 丂',
    gb18030: '中文 😀',
    'utf-16be': 'a€😀',
    'utf-32le': 'a€😀',
    cp037: String.fromCharCode(...Array(256).keys()),
  };
  for (const [name, text] of Object.entries(samples)) {
    const bytes = spawnSync('iconv', ['-f', 'utf-8', '-t', name], { input: text }).stdout;
    expect(Buffer.from(codePage(name).encode(text)), name).toEqual(bytes);
    expect(codePage(name).decode(bytes), name).toBe(text);
  }
});

test.each([
  ['ascii', 'aé', 'ascii has no "é" (U+00E9)'],
  ['cp1251', '日', 'cp1251 has no "日" (U+65E5)'],
  ['cp1252', '\ufffd', 'U+FFFD'],
  ['shift-jis', '?😀', 'shift-jis has no "😀" (U+1F600)'],
  ['cp437', '\u202e', 'cp437 has no U+202E'],
  ['utf-8', '\ud800', 'utf-8 has no U+D800'],
])('%s refuses %j by name', (name, text, message) => {
  expect(() => codePage(name).encode(text)).toThrow(message);
});

test('a character stands at its first byte', () => {
  expect(shown('utf-8', Buffer.from('aé日😀'))).toBe('aé_日__😀___');
  expect(shown('utf-16le', Buffer.from('a日😀', 'utf16le'))).toBe('a_日_😀___');
  expect(shown('shift-jis', hex('41 93fa 835c b6'))).toBe('A日_ソ_ｶ');
  expect(shown('euc-jp', hex('8fb0a1 41'))).toBe('丂__A');
});

test('UTF-16 keeps to even offsets', () => {
  expect(shown('utf-16le', hex('00 6100 62'), 7n)).toBe('.a_.');
});

test('broken, overlong and cut sequences hide no good character', () => {
  expect(shown('utf-8', hex('e6 41 c080 eda080 f4908080 42 e697'))).toBe('.A.........B..');
  expect(shown('utf-16le', hex('3dd8 4100 00de'))).toBe('..A_..');
  expect(shown('shift-jis', hex('93 20 41 93'))).toBe('. A.');
});

test('combining, bidirectional and control characters are placeholders', () => {
  expect(shown('utf-8', Buffer.from('e\u0301\u202e\x1b\u009b\u200d'))).toBe('e._.__.._.__');
  expect(shown('cp1255', hex('c0 fe'))).toBe('..');
});

test('in every page each glyph fits the cells of its own bytes', () => {
  const bytes = seededBytes(4096, SEED);
  for (const name of codePageNames()) {
    const glyphs = codePage(name).glyphs(bytes, 0n);
    const misfits = glyphs.filter((glyph, index) => {
      if (glyph === UNPRINTABLE || glyph === CONTINUATION) return false;
      return cellWidth(glyph) === 0 || (cellWidth(glyph) === 2 && glyphs[index + 1] !== CONTINUATION);
    });
    expect([glyphs.length, ...misfits], name).toEqual([bytes.length]);
  }
});

test('with its context, a stretch looks the same wherever the screen starts', () => {
  const bytes = seededBytes(3000, SEED + 4);
  const names = fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'shift-jis', 'gbk');
  fc.assert(
    fc.property(names, fc.nat(2900), (name, start) => {
      const page = codePage(name);
      const from = Math.max(0, start - page.context);
      const part = page.glyphs(bytes.subarray(from, start + 64 + page.context), BigInt(from));
      expect(part.subarray(start - from, start - from + 64)).toEqual(
        page.glyphs(bytes, 0n).subarray(start, start + 64),
      );
    }),
  );
});
