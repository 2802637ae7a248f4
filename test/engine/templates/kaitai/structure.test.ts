import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { leafAfter, leafAt } from '../../../../source/engine/templates/locate.js';
import { leafMarks } from '../../../../source/engine/templates/marks.js';
import { pathOf } from '../../../../source/engine/templates/path-of.js';
import { kaitaiReport, kaitaiTree } from '../../../support/kaitai.js';
import { hex, seededBytes } from '../../../support/scratch.js';
import { report, treeOf, valueAt } from '../../../support/templates.js';

const valuesOf = async (...given: Parameters<typeof kaitaiReport>) => {
  const { values, error } = await kaitaiReport(...given);
  expect(error).toBeUndefined();
  return values;
};

test('a format gives the same fields in either language, whatever the data', async () => {
  const format = `
    seq: [{ id: records, type: record, repeat: eos }]
    types:
      record:
        seq:
          - { id: kind, type: u1, enum: kinds }
          - { id: length, type: u1 }
          - { id: extra, type: s2be, if: kind.to_i % 2 == 1 }
          - { id: body, size: length % 8, type: { switch-on: kind.to_i % 4, cases: { 0: words } } }
      words: { seq: [{ id: items, type: u2, repeat: eos }] }
    enums: { kinds: { 1: one } }`;
  const Fields = [
    { name: 'kind', type: 'u8', enum: { 1: 'one' } },
    { name: 'length', type: 'u8' },
    { name: 'extra', type: 'i16be', if: 'kind % 2 == 1' },
    { name: 'body', size: 'length % 8', type: { switch: 'kind % 4', cases: { 0: 'words' } } },
  ];
  const CustomTypes = [{ TypeName: 'words', Fields: [{ name: 'items', type: 'u16', repeat: 'toEnd' }] }];
  const rows = ({ all }) =>
    Object.entries(all).map(([path, { offset, size, value, meaning, error }]) => [
      path,
      offset,
      size,
      value,
      meaning,
      error,
    ]);
  const agrees = async (bytes: Uint8Array) => {
    const twin = await report(treeOf([{ name: 'records', repeat: 'toEnd', Fields }], bytes, { CustomTypes }));
    expect(rows(await kaitaiReport(format, bytes))).toEqual(rows(twin));
  };
  await fc.assert(fc.asyncProperty(fc.uint8Array({ maxLength: 60 }), agrees), { numRuns: 60 });
});

describe('bit fields', () => {
  test('are what a string of bits gives, in both orders', async () => {
    const agrees = async (widths: number[], order: string, seed: number) => {
      const bytes = seededBytes(100, seed);
      const flipped = (bits: string) => (order === 'le' ? [...bits].reverse().join('') : bits);
      let bits = Array.from(bytes, (byte) => flipped(byte.toString(2).padStart(8, '0'))).join('');
      const values = await valuesOf(
        `seq: [${widths.map((width, at) => `{ id: f${at}, type: b${width} }`)}]`,
        bytes,
        `bit-endian: ${order}`,
      );
      for (const [at, width] of widths.entries()) {
        expect(BigInt(values[`f${at}`])).toBe(BigInt(`0b${flipped(bits.slice(0, width))}`));
        bits = bits.slice(width);
      }
    };
    const widths = fc.array(fc.integer({ min: 1, max: 64 }), { minLength: 1, maxLength: 12 });
    await fc.assert(fc.asyncProperty(widths, fc.constantFrom('be', 'le'), fc.nat(), agrees), { numRuns: 60 });
  });

  test('run on through structures and repeats, and bytes start afresh', async () => {
    const { all, values } = await kaitaiReport(
      `
      seq:
        - { id: flag, type: b1 }
        - { id: parts, type: part, repeat: expr, repeat-expr: 3 }
        - { id: byte, type: u1 }
        - { id: rest, type: b4, repeat: eos }
      types: { part: { seq: [{ id: v, type: b3 }] } }`,
      'a6 ff 2a c5',
    );
    expect(Object.values(values)).toEqual([true, 2, 3, 3, 42, 12, 5]);
    expect(all['parts[2].v']).toMatchObject({ offset: 0, bit: 7, size: 2 });
  });

  test('are found by offset, however many share a byte', async () => {
    const tree = kaitaiTree('seq: [{ id: bits, type: b1, repeat: eos }]', new Uint8Array(100));
    const ask = async (question) => pathOf(await tree.evaluate(new Job(), question));
    expect([await ask(() => leafAt(tree, 50)), await ask(() => leafAfter(tree, 50))]).toEqual([
      'bits[400]',
      'bits[408]',
    ]);
    const labels = [];
    for await (const { label } of leafMarks(tree, { start: 0n, end: 100n }, new Job())) labels.push(label);
    expect(labels).toEqual(Array.from({ length: 800 }, (_, bit) => `bits[${bit}] = false`));
  });

  test('share no byte with a structure that cannot start with one', async () => {
    const { all } = await kaitaiReport(
      'seq: [{ id: a, type: b4 }, { id: s, type: s }]\ntypes: { s: { seq: [{ id: v, type: u2 }] } }',
      'ab0102',
    );
    expect(all.s).toMatchObject({ offset: 1, size: 2 });
  });

  test('say in bits what is missing', async () => {
    expect((await kaitaiReport('seq: [{ id: a, type: b5 }, { id: b, type: b5 }]', 'ff')).error).toBe(
      'b: it needs 5 bits, but the data ends after 3',
    );
  });
});

test.each([
  ['type: strz', '6162 00 07', 'ab', 7],
  ['type: str, size: 4', '6100 6200 07', 'a\0b\0', 7],
  ['type: strz, size: 4', '6100 6200 07', 'a', 7],
  ['type: strz, encoding: UTF-16BE', '0100 0061 0000 07', 'Āa', 7],
  ['type: str, terminator: 0x2c, include: true', '612c 07', 'a,', 7],
  ['type: str, terminator: 0x2c, consume: false', '612c 07', 'a', 0x2c],
  ['terminator: 0x2c, include: true, consume: false', '612c', '612c', 0x2c],
  ['type: str, size: 4, pad-right: 0x20', '2061 2020 07', ' a', 7],
  ['size: 3, pad-right: 0x20', '202020 07', '', 7],
  ['size: 4, terminator: 0, pad-right: 0x20', '6120 0020 07', '6120', 7],
  ['type: str, size: 2, encoding: Shift_JIS', '82a0 07', 'あ', 7],
  ['size: 2, process: xor(0xff)', '0f10 07', 'f0ef', 7],
  ['size: 3, process: "xor([1, 2])"', '000000 07', '010201', 7],
  ['size: 1, process: rol(4 + _io.pos)', '81 07', '30', 7],
  ['size: 1, process: ror(1)', '81 07', 'c0', 7],
  ['contents: [ab, 0, 0x0a]', '6162000a 07', '6162000a', 7],
  ['type: f8be', '3ff8000000000000 07', 1.5, 7],
])('{ %s }', async (attribute, data, value, next) => {
  expect(await valuesOf(`seq: [{ id: x, ${attribute} }, { id: next, type: u1 }]`, data)).toEqual({
    x: value,
    next,
  });
});

test('a terminator may be missing only if the format says so', async () => {
  expect((await kaitaiReport('seq: [{ id: x, type: strz }]', '61')).error).toBe(
    'x: the data ends before its terminator',
  );
  expect(await valuesOf('seq: [{ id: x, type: strz, eos-error: false }]', '61')).toEqual({ x: 'a' });
});

test('a size opens a stream, in which positions count, and which others can reach', async () => {
  const format = `
    seq: [{ id: skip, size: 1 }, { id: box, size: 3, type: box }]
    instances: { outside: { io: box._io, pos: 1, type: u1 }, last: { pos: _io.size - 1, type: u1 } }
    types: { box: { instances: { first: { pos: 0, type: u1 }, rest: { pos: 1, size-eos: true }, far: { io: _root._io, pos: 0, type: u1 } } } }`;
  expect(await valuesOf(format, '09 010203 04')).toEqual({
    skip: '09',
    'box.first': 1,
    'box.rest': '0203',
    'box.far': 9,
    outside: 2,
    last: 4,
  });
});

test.each([
  ['a field of its own', 'seq: [{ id: mark, size: 0, if: here < 0 }, { id: v, type: u2 }]', [0, 2, 4]],
  ['a rule', 'seq: [{ id: v, type: u2, valid: { expr: here >= 0 } }]', [2, 4, 6]],
  [
    'the structure around it',
    'seq: [{ id: m, type: marker }, { id: mark, size: 0, if: there < 0 }, { id: v, type: u2 }]',
    [0, 2, 4],
  ],
  ['a sized field', 'seq: [{ id: a, size: 1, type: asker }, { id: v, type: u1 }]', [1, 3, 5]],
  ['nothing', 'seq: [{ id: v, type: u2 }]', [6, 6, 6]],
])(
  'an instance sees the position at which %s needs it, whichever is asked for first',
  async (_, seq, positions) => {
    const format = `
    seq: [{ id: body, size: 6, type: body }, { id: tail, size: 2 }]
    types:
      body: { seq: [{ id: items, type: item, repeat: eos }] }
      marker: { instances: { here: { value: _io.pos } } }
      asker: { seq: [{ id: mark, size: 0, if: _parent.as<item>.here < 0 }] }
      item:
        ${seq}
        instances: { here: { value: _io.pos }, there: { value: ${seq.includes('marker') ? 'm.' : ''}here } }`;
    const data = '00'.repeat(8);
    expect((await kaitaiReport(format, data)).column('body.items', 'there')).toEqual(positions);
    for (const [index, position] of positions.entries())
      expect(await valueAt(kaitaiTree(format, data), `body.items[${index}].there`)).toBe(String(position));
  },
);

test.each([
  ['an instance', 'item(_index)', 'i == 0 ? v : _parent.items[i - 1].sum + v'],
  ['an argument', '"item(_index == 0 ? 0 : items[_index - 1].sum)"', 'i + v'],
])('a running sum through %s is there for any element, asked in any order', async (_, type, sum) => {
  const format = `
    seq: [{ id: items, type: ${type}, repeat: eos }]
    types: { item: { params: [{ id: i, type: u4 }], seq: [{ id: v, type: u1 }], instances: { sum: { value: '${sum}' } } } }`;
  const tree = kaitaiTree(format, Buffer.alloc(30_000, 1));
  for (const index of [29_999, 300, 15_000])
    expect(await valueAt(tree, `items[${index}].sum`)).toBe(String(index + 1));
});

test('elements of no bytes are found by their number', async () => {
  const format = `
    seq: [{ id: items, type: item(_index), repeat: expr, repeat-expr: _io.size }]
    types: { item: { params: [{ id: i, type: u8 }], instances: { v: { pos: i, type: u1 } } } }`;
  const source = { size: 10n ** 10n, read: (_, target) => void target.fill(7) };
  expect(await valueAt(kaitaiTree(format, Rope.over(source)), 'items[9999999999].v')).toBe('7');
});

test('arguments, the element before, and a parent that is given', async () => {
  const format = `
    seq:
      - { id: scale, type: u1 }
      - { id: sums, type: 'sum(_index == 0 ? 0 : sums[_index - 1].total, _root)', repeat: until, repeat-until: _.step == 0 }
    types:
      sum:
        params: [{ id: before, type: u4 }, { id: top, type: test }]
        seq: [{ id: step, type: u1 }, { id: leaf, type: leaf, parent: top }]
        instances: { total: { value: before + step * leaf.scale } }
      leaf: { instances: { scale: { value: _parent.as<test>.scale } } }`;
  const data = Buffer.concat([hex('02'), Buffer.alloc(30_000, 1), hex('00')]);
  expect(await valueAt(kaitaiTree(format, data), 'sums[-1].total')).toBe('60000');
  expect(await valueAt(kaitaiTree(format, data), 'sums[2].before')).toBe('4');
});

test('a switch with no case leaves the field out, or leaves bytes; a case may be an expression', async () => {
  const format = `
    seq:
      - { id: n, type: u1 }
      - { id: absent, type: { switch-on: n, cases: { 9: u2 } } }
      - { id: raw, size: 1, type: { switch-on: n, cases: { 9: empty } } }
      - { id: text, type: { switch-on: raw, cases: { '[n + 1].as<bytes>': strz, _: u1 } } }
    types: { empty: {} }`;
  expect(await valuesOf(format, '01 02 6100')).toEqual({ n: 1, raw: '02', text: 'a' });
});

test('a byte order that the data chooses passes down, and one that is not decided is a fault', async () => {
  const format = `
    seq: [{ id: mark, size: 1 }, { id: body, type: body }]
    types:
      body:
        meta: { endian: { switch-on: _parent.mark, cases: { '[0x49]': le, '[0x4d]': be } } }
        seq: [{ id: inner, type: inner }]
        types: { inner: { seq: [{ id: v, type: u2 }] } }`;
  expect((await valuesOf(format, '49 0100'))['body.inner.v']).toBe(1);
  expect((await valuesOf(format, '4d 0100'))['body.inner.v']).toBe(256);
  expect((await kaitaiReport(format, '00 0100')).error).toContain('byte order is unknown');
});

test('a path goes through an instance that stands for a structure, and to-string labels an element', async () => {
  const format = `
    seq: [{ id: items, type: item, repeat: eos }]
    instances: { best: { value: items.last } }
    types: { item: { to-string: 'f"n{v}"', seq: [{ id: v, type: u1 }] } }`;
  const tree = kaitaiTree(format, '050607');
  expect([await valueAt(tree, 'best.v'), await valueAt(tree, 'items[n6].v')]).toEqual(['7', '6']);
});

test.each([
  ['valid: 5', 'it should be 5'],
  ['valid: { min: 8 }', 'it should be at least 8'],
  ['valid: { min: 1, max: 6 }', 'it should be at most 6'],
  ['enum: e, valid: { any-of: ["e::a", "e::b"] }', 'it should be a (1) or b (2)'],
  ['enum: e, valid: { in-enum: true }', 'it should be a value of e'],
  ['valid: { expr: _ % 2 == 0 }', 'it is not valid: _ % 2 == 0 does not hold'],
])('%s is flagged, and what follows is read all the same', async (keys, cause) => {
  const format = `seq: [{ id: x, type: u1, ${keys} }, { id: y, type: u1 }]\nenums: { e: { 1: a, 2: b } }`;
  expect(await kaitaiReport(format, '0709')).toMatchObject({ error: `x: ${cause}`, values: { x: 7, y: 9 } });
  await expect(valueAt(kaitaiTree(format, '0709'), 'x')).rejects.toThrow(cause);
});

describe('zlib', () => {
  const FORMAT = `
    seq: [{ id: n, type: u4 }, { id: body, size: n, process: zlib, type: words }]
    types: { words: { seq: [{ id: items, type: u4, repeat: eos }] } }`;
  const packed = (bytes: Uint8Array) => {
    const stream = deflateSync(bytes);
    return Buffer.concat([new Uint8Array(Uint32Array.of(stream.length).buffer), stream]);
  };

  test('gives fields whose offsets are those of the decoded bytes', async () => {
    const { all } = await kaitaiReport(FORMAT, packed(hex('01000000 02000000')));
    expect(all['body.items[1]']).toMatchObject({ offset: 4, size: 4, within: [4], value: 2 });
  });

  test('is read from a temporary file when it is long, and is one field in the document', async () => {
    const bytes = Buffer.from(seededBytes(3_000_000));
    const tree = kaitaiTree(FORMAT, packed(bytes));
    expect(await valueAt(tree, 'body.items[-1]')).toBe(String(bytes.readUInt32LE(bytes.length - 4)));
    expect(await valueAt(tree, 'body.items[4096]')).toBe(String(bytes.readUInt32LE(4 * 4096)));
    expect(pathOf(await tree.evaluate(new Job(), () => leafAt(tree, 100)))).toBe('body');
  });

  test('that is damaged says so', async () => {
    const bytes = packed(hex('01000000'));
    bytes[bytes.length - 1] ^= 1;
    expect((await kaitaiReport(FORMAT, bytes)).error).toContain('the compressed data is damaged');
  });
});

test('the last of a billion records, and an instance beside them, cost a read each', async () => {
  let bytesRead = 0;
  const source = { size: 12n * 10n ** 9n, read: (_, target) => void (bytesRead += target.fill(1).length) };
  const format = `
    seq: [{ id: records, type: record, repeat: eos }]
    instances: { count: { value: records.size }, key: { pos: 0, size-eos: true, process: xor(3) } }
    types: { record: { seq: [{ id: a, type: u4 }, { id: f, type: b3 }, { id: g, type: b5 }, { id: s, type: strz, size: 7 }] } }`;
  const tree = kaitaiTree(format, Rope.over(source));
  expect([await valueAt(tree, 'records[-1].g'), await valueAt(tree, 'count')]).toEqual(['1', '1000000000']);
  expect(pathOf(await tree.evaluate(new Job(), () => leafAt(tree, 6e9 + 5)))).toBe('records[500000000].s');
  expect(
    (await tree.evaluate(new Job(), () => tree.root.member('key').value.read(11e9, 2))).toString('hex'),
  ).toBe('0202');
  expect(bytesRead).toBeLessThan(100_000);
});
