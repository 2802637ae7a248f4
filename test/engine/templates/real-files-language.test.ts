// What the JSON language has for real files: digits, other templates, overlays, decoding, searches and floats.
import { deflateRawSync, deflateSync, crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { templatesOf } from '../../../source/commands/templates/state.js';
import { Job } from '../../../source/engine/base/job.js';
import { leafAfter, leafAt } from '../../../source/engine/templates/locate.js';
import { pathOf } from '../../../source/engine/templates/path-of.js';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';
import { definitionOf, report, treeOf, valueAt } from '../../support/templates.js';

const u8 = (name: string, more = {}) => ({ name, type: 'uint8', ...more });

async function editorWith(fields: object[], bytes: Uint8Array) {
  const session = await editorOn(bytes);
  templatesOf(session.editor).library.add(definitionOf(fields));
  await session.run('template-apply test');
  return session;
}

test.each([
  ['0.5 > 0', 1],
  ['half > 0 && half < 1', 1],
  ['half * 3 + 1', 2.5],
  ['7 / 2 + 7 / 2.0', 6.5],
  ['tenth == 0.1 && half * 2 == 1', 1],
  ['-half', -0.5],
  ['max(half, 0) + 1e2', 100.5],
  ['half * 7 & 0xff', 3],
  ["half ? 'yes' : 'no'", 'yes'],
  ['half', 0.5],
  ['hexbe(258, 3)', '000102'],
  ['isutf8(0, 4) * 10 + isutf8(4, 4)', 10],
])('%s', async (value, expected) => {
  const fields = [
    { name: 'half', type: 'f32' },
    { name: 'tenth', type: 'f32' },
    { name: 'x', value },
  ];
  expect((await report(treeOf(fields, hex('0000003f cdcccc3d')))).values.x).toBe(expected);
});

test.each([
  ['decimal', '42    ', 42, '7     '],
  ['decimal', '      ', 0, '7     '],
  ['decimal', '000042', 42, '000007'],
  ['octal', '   12 ', 10, '    7 '],
  ['octal', '644   ', 420, '7     '],
  ['octal', '00644\0', 420, '00007\0'],
  ['hexadecimal', '00001F', 31, '000007'],
])('%s %j is read, and set in its own style', async (type, before, value, after) => {
  const { run, answers, bytes } = await editorWith([{ name: 'x', type, size: 6 }], Buffer.from(before));
  await run('field-get x', 'field-set x 7');
  expect([answers[0].text, String(await bytes())]).toEqual([String(value), after]);
  await expect(run('field-set x 0x1000000')).rejects.toThrow('does not fit 6');
});

test('padWith fills the rest of a string that is set, in its encoding', async () => {
  const { run, hex: digits } = await editorWith(
    [{ name: 'x', type: 'string', size: 6, encoding: 'utf16be', padWith: ' ' }],
    new Uint8Array(6),
  );
  await run('field-set x a');
  expect(await digits()).toBe('006100200020');
});

test('find and findlast agree with a plain search, across windows', async () => {
  const agrees = async (places: number[], from: number, to: number) => {
    const bytes = Buffer.alloc(70_000);
    for (const at of places) bytes.write('PK!', at);
    const fields = ['find', 'findlast'].map((name) => ({
      name,
      value: `${name}('504b21', ${from}, ${to}) ?? -1`,
    }));
    const within = bytes.subarray(from, to);
    const shifted = (index: number) => (index < 0 ? -1 : index + from);
    expect((await report(treeOf(fields, bytes))).values).toEqual({
      find: shifted(within.indexOf('PK!')),
      findlast: shifted(within.lastIndexOf('PK!')),
    });
  };
  const nearEdge = fc
    .tuple(fc.constantFrom(0, 4090, 16_380, 53_610, 69_990), fc.nat(7))
    .map(([edge, extra]) => edge + extra);
  await fc.assert(
    fc.asyncProperty(
      fc.array(nearEdge, { maxLength: 3 }),
      nearEdge,
      fc.oneof(nearEdge, fc.constant(70_000), fc.constant(99_999)),
      agrees,
    ),
  );
});

describe('another template as a type', () => {
  const inner = {
    TemplateName: 'inner',
    Data: {
      endianness: { bigIf: 'u8(0)' },
      Fields: [
        u8('order'),
        { name: 'word', type: 'u16' },
        u8('first', { at: 0 }),
        { name: 'size', value: "$dataSize + ' ' + $start + ' ' + (secret ?? '-')" },
        { let: 'secret', value: 0 },
      ],
    },
    CustomTypes: [{ TypeName: 'Part', Fields: [{ name: 'here', value: '$offset' }] }],
  };
  async function applied(fields: object[], digits: string) {
    const folder = scratchFolder();
    scratchFile(JSON.stringify(inner), 'inner.json', folder);
    const { run, answers } = await editorOn(hex(digits));
    await run(`template-apply ${scratchFile(JSON.stringify(definitionOf(fields)), 'outer.json', folder)}`);
    return async (path: string) => (await run(`field-get ${path}`), answers.at(-1).text);
  }

  test('counts offsets from its own start, and sees no name outside', async () => {
    const get = await applied(
      [
        u8('secret'),
        { name: 'x', type: 'template:inner', size: 3 },
        { name: 'p', type: 'template:inner#Part' },
      ],
      '00 010002 ff',
    );
    expect([await get('x.word'), await get('x.first'), await get('x.size'), await get('p.here')]).toEqual([
      '2',
      '1',
      '3 0 -',
      '4',
    ]);
  });

  test('may be the template itself, and must exist', async () => {
    const get = await applied([u8('more'), { name: 'next', type: 'template:outer', if: 'more' }], '0100');
    expect(await get('next.more')).toBe('0');
    await expect(applied([{ name: 'x', type: 'template:nothing' }], '')).rejects.toThrow(
      'Data.Fields[0].type: unknown template "nothing"',
    );
  });
});

describe('an overlay', () => {
  const FIELDS = [
    { name: 'data', type: 'bytes', size: 3 },
    {
      name: 'parts',
      overlay: true,
      advisory: true,
      Fields: [
        u8('last'),
        u8('sum', { checksum: { algorithm: 'sum8', from: 0, to: 1 } }),
        { name: 'cut', type: 'u16' },
      ],
    },
    u8('last'),
  ];

  test('takes no room, gives way to other names, and if advisory only warns', async () => {
    const tree = treeOf(FIELDS, hex('01 02 03 04'));
    const { all, error } = await report(tree);
    expect([error, all['parts.sum'].warning, all['parts.cut'].warning]).toEqual([
      undefined,
      expect.stringContaining('wrong checksum'),
      expect.stringContaining('it needs 2 bytes'),
    ]);
    expect([await valueAt(tree, 'last'), await valueAt(tree, 'sum')]).toEqual(['4', '2']);
    const ask = async (question) => pathOf(await tree.evaluate(new Job(), question));
    expect([
      await ask(() => leafAt(tree, 1)),
      await ask(() => leafAfter(tree, 0)),
      await ask(() => leafAfter(tree, 2)),
    ]).toEqual(['parts.sum', 'parts.sum', 'last']);
  });

  test('with many placed fields hides none that comes after it', async () => {
    const table = {
      name: 'table',
      overlay: true,
      repeat: 'toEnd',
      Fields: [u8('v'), u8('first', { at: 0 })],
    };
    const tree = treeOf(
      [{ name: 'data', type: 'bytes', size: 60_000 }, table, u8('far', { at: 60_005 })],
      new Uint8Array(60_010),
    );
    expect(pathOf(await tree.evaluate(new Job(), () => leafAt(tree, 60_005)))).toBe('far');
  });

  test('has its advisory checksum mended only after an edit', async () => {
    const { run, hex: digits } = await editorWith(FIELDS, hex('01 02 03 04'));
    await run('fix-checksums');
    expect(await digits()).toBe('01020304');
    await run('field-set parts.last 9', 'fix-checksums');
    expect(await digits()).toBe('09090304');
  });
});

test('valid flags a field, and shows a let only when it fails', async () => {
  const fields = [
    u8('a', { valid: '$value < b', message: 'too great' }),
    u8('b'),
    { let: 'whole', valid: '$remaining == 0' },
  ];
  expect(await report(treeOf(fields, hex('0102')))).toMatchObject({ fields: [{ name: 'a' }, { name: 'b' }] });
  const { error, all } = await report(treeOf(fields, hex('020100')));
  expect([error, all.whole.error]).toEqual([
    'a: too great',
    'it is not valid: $remaining == 0 does not hold',
  ]);
});

describe('decode', () => {
  test('reads fields from a stream that is as long as it turns out to be, and within another', async () => {
    const inner = {
      name: 'inner',
      decode: 'deflate',
      Fields: [{ name: 'text', type: 'string', size: '$dataSize', at: '$start' }],
    };
    const fields = [
      u8('a'),
      { name: 'outer', decode: { codec: "a ? 'zlib' : 'none'" }, Fields: [u8('b'), inner] },
      u8('c'),
    ];
    const bytes = Buffer.concat([
      hex('01'),
      deflateSync(Buffer.concat([hex('02'), deflateRawSync('hello')])),
      hex('03'),
    ]);
    const { all, values } = await report(treeOf(fields, bytes));
    expect(values).toEqual({ a: 1, 'outer.b': 2, 'outer.inner.text': 'hello', c: 3 });
    expect(all['outer.inner.text']).toMatchObject({ offset: 0, within: [1, 1] });
  });

  test.each([10, 200_000])('gives the checksum of the %d bytes that a stream holds', async (size) => {
    const content = seededBytes(size);
    const fields = [
      { name: 'data', type: 'zlib' },
      { name: 'crc', type: 'u32', checksum: { algorithm: 'crc32', from: 0, to: '$offset', decode: 'zlib' } },
    ];
    const { run, bytes } = await editorWith(fields, Buffer.concat([deflateSync(content), hex('00000000')]));
    await run('fix-checksums');
    expect((await bytes()).subarray(-4).readUInt32LE()).toBe(crc32(content));
  });
});
