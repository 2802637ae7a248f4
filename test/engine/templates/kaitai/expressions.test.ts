import fc from 'fast-check';
import { expect, test } from 'vitest';
import { kaitaiReport } from '../../../support/kaitai.js';

const FORMAT = `
seq:
  - { id: n, type: s1 }
  - { id: raw, size: 3 }
  - { id: words, type: u2, repeat: expr, repeat-expr: 3 }
  - { id: half, type: f4 }
  - { id: pet, type: u1, enum: animal }
  - { id: inner, type: pair, size: 3 }
  - { id: gone, type: u1, if: false }
types:
  pair: { seq: [{ id: a, type: b3 }, { id: size, type: u1 }] }
  odd: { seq: [{ id: a, type: u2 }, { id: b, type: b3 }] }
enums:
  animal: { 0b11: cat, -1: ghost, 1_000: y }`;
const DATA = 'f9 414243 0500 0100 0900 0000003f 03 e00700';

async function evaluate(expression: string) {
  const { all } = await kaitaiReport(
    `${FORMAT}\ninstances:\n  x:\n    value: ${JSON.stringify(expression)}`,
    DATA,
  );
  return all.x;
}

test.each([
  ['n / 2', -4],
  ['n % 3', 2],
  ['7 % -3', -2],
  ['-7.0 / 2', -3.5],
  ['1 + 2 * 3 << 1 | 1', 15],
  ['~n & 0xf_f ^ 0o1', 7],
  ['0xffff_ffff_ffff_ffff + 1', '18446744073709551616'],
  ['1e3 + .5 + 2.', 1002.5],
  ['half > 0 and not half == 1 or false', true],
  ['not n < 0 ? 1 : 2', 2],
  ['(half * 7).to_i + (-half).to_i', 3],
  ['true.to_i + 42.to_s.length', 3],
  ['n.as<f8> / 2', -3.5],
  ['(n < 0 ? 7 : 2.0) / 2 + [1, 2.5][0] / 2', 4],
  ['"é".to_b("UTF-16BE")', '00e9'],
  [String.raw`"a\tb\101\u00e9\"" 'c\n'`, 'a\tbAé"c\\n'],
  ['"a😀bc".reverse + "a😀bc".substring(1, 3)', 'cb😀a😀b'],
  ['"-ff".to_i(16) + "12".to_i', -243],
  ['"abc" < "abd"', true],
  ['f"{n}:{raw.to_s("ASCII")}\\{{words[1] + 1}"', '-7:ABC{2'],
  ['raw', '414243'],
  ['raw == [0x41, 0x42, 67] and raw < [0x41, 0x43] and raw != [0x41]', true],
  ['[raw.first, raw.last, raw.min, raw.max, raw[1], raw.length].as<bytes>', '414341434203'],
  ['words.size * 1000 + words.min * 100 + words.max * 10 + words.last - words.first', 3194],
  ['words == [5, 1, 8 + 1]', true],
  ['["b", "a", "c",].max + [1.5, 0.5].min.to_i.to_s', 'c0'],
  ['[].as<bytes>.size + [1, 2].as<u1[]>[1]', 2],
  ['pet == animal::cat and pet != test::animal::ghost', true],
  ['animal::y.to_i + pet.to_i', 1003],
  ['inner.size + inner._io.size * 10 + inner._io.pos * 100', 237],
  ['inner._parent.n + _root.inner.as<pair>.a', 0],
  ['_io.eof and _io.pos == _io.size', true],
  [
    '[sizeof<odd>, bitsizeof<odd>, sizeof<u4>, bitsizeof<b5>, inner._sizeof, words._sizeof].as<bytes>',
    '031304050306',
  ],
])('%s', async (expression, value) => {
  expect(await evaluate(expression)).toMatchObject({ value });
});

test('a value keeps its enum, a list has elements, and what is not there is left out', async () => {
  expect(await evaluate('n < 0 ? pet : animal::y')).toMatchObject({ value: 3, meaning: 'cat' });
  expect((await evaluate('[300, n]')).fields.map(({ value }) => value)).toEqual([300, -7]);
  expect(await evaluate('gone')).toBeUndefined();
});

test('a structure as a value says where it lies, and repeats its fields', async () => {
  expect(await evaluate('inner')).toMatchObject({
    type: 'reference',
    refers: 'inner',
    fields: [{ value: 7 }, { value: 7 }],
  });
});

test.each([
  ['1 / (n + 7)', 'division by zero'],
  ['words[3]', 'words has no element 3'],
  ['raw[-1]', 'has no element -1'],
  ['"12x".to_i', '"12x" is not a number in base 10'],
  ['raw.to_s("nonsense")', 'unknown encoding'],
  ['gone + 1', 'a field that is not there'],
  ['1 << 200', 'cannot shift'],
  ['inner.as<struct>.nothing', 'pair has no field "nothing"'],
  ['inner.as<struct>.constructor', 'pair has no field "constructor"'],
])('%s fails with its cause', async (expression, cause) => {
  expect((await evaluate(expression)).error).toContain(cause);
});

test('division rounds down, and the rest goes with it', async () => {
  const agrees = async (a: number, b: number) => {
    const { values } = await kaitaiReport(
      `instances: { q: { value: "${a} / ${b}" }, r: { value: "${a} % ${b}" } }`,
    );
    expect([values.q, values.r]).toEqual([Math.floor(a / b) + 0, a - b * Math.floor(a / b)]);
  };
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: -99, max: 99 }),
      fc.integer({ min: -9, max: 9 }).filter(Boolean),
      agrees,
    ),
  );
});
