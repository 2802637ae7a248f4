import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ALGORITHMS } from '../../../source/engine/checksums/algorithms.js';
import { compileTemplate } from '../../../source/engine/templates/compile-template.js';
import { leafTypeNames } from '../../../source/engine/templates/language/leaf-types.js';
import { hex } from '../../support/scratch.js';
import { definitionOf, report, treeOf } from '../../support/templates.js';

const u8 = (name: string, more = {}) => ({ name, type: 'uint8', ...more });
const parse = (fields: object[], digits: string, root = {}) => report(treeOf(fields, hex(digits), root));
const valuesOf = async (...args: Parameters<typeof parse>) => (await parse(...args)).values;

describe("HexCtrl's templates", () => {
  test.each([
    ['bool', '01', 1],
    ['char', 'ff', -1],
    ['unsigned char', 'ff', 255],
    ['short', 'feff', -2],
    ['WORD', '3412', 0x1234],
    ['long', 'feffffff', -2],
    ['DWORD', 'feffffff', 0xfffffffe],
    ['long long', 'feffffffffffffff', -2],
    ['QWORD', 'ffffffffffffffff', '18446744073709551615'],
    ['float', 'cdcccc3d', 0.1],
    ['double', '000000000000f83f', 1.5],
    ['time32_t', '80510100', '1970-01-02T00:00:00Z'],
    ['time64_t', '8051010000000000', '1970-01-02T00:00:00Z'],
    ['FILETIME', '00803ed5deb19d01', '1970-01-01T00:00:00Z'],
    ['SYSTEMTIME', 'e807010003001f000c00000000000000', '2024-01-31T12:00:00Z'],
    ['GUID', '33221100554477668899aabbccddeeff', '00112233-4455-6677-8899-aabbccddeeff'],
  ])('%s', async (type, digits, value) => {
    const { fields } = await parse([{ name: 'x', type }], `${digits}00`);
    expect(fields).toMatchObject([{ name: 'x', type, offset: 0, size: digits.length / 2, value }]);
  });

  test('a bare size is a number if it is 1, 2, 4 or 8, and bytes otherwise', async () => {
    const fields = [2, 3].map((size) => ({ name: `s${size}`, size }));
    expect(await valuesOf(fields, '0102 030405')).toEqual({ s2: 0x201, s3: '030405' });
  });

  test('byte order passes down, through custom types and arrays, until it is set again', async () => {
    const word = (name: string, more = {}) => ({ name, type: 'WORD', ...more });
    const CustomTypes = [
      { TypeName: 'Pair', Fields: [word('a'), word('b', { endianness: 'little' })] },
      { TypeName: 'Own', endianness: 'little', Fields: [word('c')] },
    ];
    const inner = [
      { name: 'pairs', type: 'Pair', array: 1 },
      { name: 'own', type: 'Own' },
    ];
    const fields = [{ name: 's', endianness: 'BIG', Fields: inner }, word('d')];
    expect(await valuesOf(fields, '0001'.repeat(4), { CustomTypes })).toEqual({
      's.pairs[0].a': 1,
      's.pairs[0].b': 256,
      's.own.c': 256,
      d: 256,
    });
  });
});

describe('fields that depend on the data', () => {
  test('counts, sizes, conditions and offsets', async () => {
    const fields = [
      u8('n'),
      u8('items', { array: 'n' }),
      { name: 'far', type: 'string', at: 'items[1] * 2' },
      u8('absent', { if: 'n > 2' }),
      { if: 'n == 2', Fields: [{ name: 'text', type: 'string', size: 'items[0]' }] },
      { let: 'twice', value: 'n * 2' },
      { name: 'shown', value: 'twice + sizeof(text)' },
    ];
    const expected = { n: 2, 'items[0]': 1, 'items[1]': 2, far: 'bc', text: 'a', shown: 5 };
    expect(await valuesOf(fields, '02 0102 61 626300')).toEqual(expected);
  });

  test.each([
    [{ repeat: 'toEnd' }, [1, 2, 0, 3]],
    [{ until: '$value == 0' }, [1, 2, 0]],
    [{ while: 'u8($offset) != 0' }, [1, 2]],
    [{ repeat: 'toEnd', totalSize: 3 }, [1, 2, 0]],
    [{ repeat: 'toEnd', until: '$value == 9' }, [1, 2, 0, 3]],
    [{ array: 0 }, []],
  ])('repetition %j', async (repetition, expected) => {
    const { values, error } = await parse([u8('x', repetition)], '01020003');
    expect([Object.values(values), error]).toEqual([expected, undefined]);
  });

  test('a type and a byte order chosen by a value', async () => {
    const type = { switch: 'kind', cases: { '1, 0x2': 'uint16' }, default: 'int8' };
    const fields = [u8('kind'), { name: 'x', type, endianness: { bigIf: 'kind == 2' } }];
    const results = await Promise.all(['01', '02', '03'].map((kind) => valuesOf(fields, `${kind}ff00`)));
    expect(results.map(({ x }) => x)).toEqual([0xff, 0xff00, -1]);
  });

  test('strings, LEB128, octal and bytes up to a mark', async () => {
    const fields = [
      { name: 'wide', type: 'string', encoding: 'utf16le' },
      { name: 'russian', type: 'string', size: 2, encoding: 'cp1251' },
      { name: 'u', type: 'uleb128' },
      { name: 's', type: 'sleb128' },
      { name: 'o', type: 'octal', size: 3 },
      { name: 'run', endsAt: { bytes: 'ff', where: '$length > 1' } },
    ];
    const values = await valuesOf(fields, '610000010000 ff00 e58e26 7f 313700 01ff02ff');
    expect(values).toEqual({ wide: 'aĀ', russian: 'я', u: 624485, s: -1, o: 15, run: '01ff02' });
  });

  test('enums, flags and bit fields', async () => {
    const bits = [
      { name: 'low', width: 3 },
      { name: 'high', width: 5, enum: 'Size' },
    ];
    const fields = [u8('e', { enum: 'Size' }), u8('f', { flags: { 1: 'R', '0x4': 'X' } }), u8('b', { bits })];
    const { all } = await parse(fields, '02 0d 15', { Enums: { Size: { 2: 'BIG' } } });
    expect([all.e, all.f, all['b.low'], all['b.high']]).toMatchObject([
      { value: 2, meaning: 'BIG' },
      { value: 13, meaning: 'R | X | 0x8' },
      { value: 5 },
      { value: 2, meaning: 'BIG' },
    ]);
  });

  test.each([
    ['1 + 2 * 3 - -4', 11],
    ['7 / 2 + 7 % 2 + (1 << 4 | 0b11 ^ 1)', 22],
    ['6 & 1 == 0', 1],
    ['0 && 1 / 0 || !0 ? ~0 : 5', -1],
    ['0xffffffffffffffff + 1', '18446744073709551616'],
    ['align(5, 4) + min(1, 2) + max(1, 2)', 11],
    ["text(0, 9) + '-' + hex(1, 1) + $dataSize", 'AB-422'],
    ['u16be(0) - u16le(0)', -255],
    ['u32le(0) ?? 7', 7],
  ])('the expression %s', async (value, expected) => {
    expect(await valuesOf([{ name: 'x', value }], '4142')).toEqual({ x: expected });
  });
});

describe('data that does not fit', () => {
  const selfHolding = (field: object) => ({ CustomTypes: [{ TypeName: 'T', Fields: [field, field] }] });
  const zeros = '00'.repeat(64);

  test('all that parses is shown, and the field where it stops is marked', async () => {
    const record = [u8('a'), { name: 'b', type: 'uint32' }];
    const { values, error } = await parse(
      [{ name: 'r', array: 9, Fields: record }, u8('later')],
      '0102000000 0304',
    );
    expect(values).toEqual({ 'r[0].a': 1, 'r[0].b': 2, 'r[1].a': 3 });
    expect(error).toBe('r[1].b: it needs 4 bytes, but the data ends after 1');
  });

  test('a fault inside a container of known size does not stop what follows', async () => {
    const { values, error } = await parse(
      [{ name: 's', size: 1, Fields: [{ name: 'a', size: 2 }] }, u8('b')],
      '0102',
    );
    expect([values, error]).toEqual([{ b: 2 }, 's.a: it needs 2 bytes, but its container ends after 1']);
  });

  test.each([
    ['a count of 2^32', [u8('x', { array: 2 ** 32 })], {}, /limit of 2\^31/],
    ['a repeat of nothing', [{ name: 'x', size: 0, repeat: 'toEnd' }], {}, /takes no bytes/],
    ['a huge count of nothing', [{ name: 'x', Fields: [], array: 2 ** 30 }], {}, /takes no bytes/],
    ['endless recursion', [{ name: 'x', type: 'T' }], selfHolding({ name: 'x', type: 'T' }), /limit of 128/],
    [
      'a cycle of offsets',
      [{ name: 'x', type: 'T' }],
      selfHolding({ name: 'x', type: 'T', at: 'u8(0)' }),
      /cycle/,
    ],
    ['a negative size', [{ name: 'x', size: '0 - 1' }], {}, /size is negative/],
    ['an offset past the end', [u8('x', { at: '1 << 63' })], {}, /past the end/],
    ['division by zero', [u8('x', { if: '1 / u8(0)' })], {}, /division by zero/],
    ['a runaway number', [{ name: 'x', value: '(1 << 100) * (1 << 100)' }], {}, /128 bits/],
    ['a value with no case', [{ name: 'x', type: { switch: 'u8(0)', cases: {} } }], {}, /no case for 0/],
    ['a wrong constant', [u8('x', { equals: 7 })], {}, /should be 7/],
  ])('%s is reported', async (_, fields, root, cause) => {
    expect((await parse(fields, zeros, root)).error).toMatch(cause);
  });

  test('fields that multiply without taking bytes meet a limit', async () => {
    const inner = { name: 'y', array: 60_000, Fields: [] };
    const tree = treeOf(
      [{ name: 'x', array: '60000 + 0', Fields: [{ ...inner, array: '60000 + 0' }] }],
      hex(zeros),
    );
    expect((await report(tree)).error).toMatch(/passes the limit of [\d,]+ fields/);
  });
});

describe('a broken template', () => {
  test.each([
    [{ name: 'x', type: 'uint23' }, ':7: Data.Fields[0].type: unknown type "uint23"; did you mean "uint32"?'],
    [{ name: 'x', tpye: 'int' }, ':7: Data.Fields[0].tpye: unknown key; did you mean "type"?'],
    [{ name: 'x' }, ':5: Data.Fields[0]: the field needs a "type", a "size" or "Fields"'],
    [{ type: 'int' }, 'Data.Fields[0]: the field has no "name"'],
    [{ name: 'x', size: -1 }, 'Data.Fields[0].size: must be >= 0'],
    [{ name: 'x', size: null }, 'size: must be integer or string'],
    [{ name: '', size: 1 }, 'name: must not be empty'],
    [{ name: 'x', size: 1, clrBk: 'red' }, 'clrBk: "red" is not valid; write it like "#ffe08a"'],
    [{ name: 'x', size: 'lenght' }, 'Data.Fields[0].size: unknown field "lenght"'],
    [{ name: 'x', size: '1 +' }, 'Data.Fields[0].size: a value is missing in "1 +"'],
    [{ name: 'x', size: 'process.exit(3)' }, 'unexpected "("'],
    [{ name: 'x', size: "constructor('1')" }, 'unknown function "constructor"'],
    [{ name: 'x', type: 'int', size: 2 }, 'the size of int is 4'],
    [{ name: 'x', type: 'int', endianness: 'bigg' }, 'unknown value "bigg"; did you mean "big"?'],
    [{ name: 'x', type: 'int', enum: 'Nope' }, 'unknown enum "Nope"'],
    [
      { name: 'x', type: 'int', jump: { units: 'wrd' } },
      'jump.units: unknown units "wrd"; did you mean "word"?',
    ],
    [{ name: 'x', type: 'byte', bits: [{ name: 'b', width: 9 }] }, 'the field has only 8 bits'],
  ])('%j', (field, message) => {
    expect(() =>
      compileTemplate({ name: 't.json', text: JSON.stringify(definitionOf([field]), null, 1) }),
    ).toThrow(message);
  });
});

test.each([
  [' \n', 'not valid JSON: the file is empty'],
  ['{ "TemplateName": NaN }', 't.json:1: not valid JSON: unexpected "NaN"'],
  ['{ "Data": { "Fields": [] } }', '"TemplateName" is missing'],
])('the text %j is no template', (text, message) => {
  expect(() => compileTemplate({ name: 't.json', text })).toThrow(message);
});

test('the schema offers every type and algorithm that there is', () => {
  const { typeName, field } = JSON.parse(readFileSync('templates/template.schema.json', 'utf8')).definitions;
  expect(typeName.examples.toSorted()).toEqual(leafTypeNames().sort());
  expect(field.properties.checksum.properties.algorithm.enum).toEqual([...ALGORITHMS, 'ones-complement16']);
});

describe('checksums and the expressions that serve them', () => {
  const CHECK = Buffer.from('123456789').toString('hex');
  const crc = (checksum: object) => ({
    name: 'crc',
    type: 'uint32',
    checksum: { algorithm: 'crc32', ...checksum },
  });

  test.each([
    [{ from: 4, to: 13 }],
    [{ from: 0, to: 13, blank: 'skip' }],
    [{ from: 6, to: 13, prefix: 'hexle(0x3231, 2)' }],
    [{ from: 5, to: 13, seed: '0x83dcefb7' }],
    [{ from: 4, to: 'later' }],
  ])('%j covers the same nine bytes', async (checksum) => {
    const inner = { name: 'inner', size: 4, Fields: [crc(checksum), { let: 'later', value: 13 }] };
    expect((await parse([inner], `2639f4cb ${CHECK}`)).all['inner.crc'].checksum).toBe('ok');
  });

  test('a field with "let" and "at" can be used, and is not shown', async () => {
    const { values } = await parse(
      [
        { let: 'hidden', type: 'uint8', at: 1, array: 2, carry: '$carry + $value' },
        { name: 'total', value: 'carryof(hidden)' },
        { name: 'number', value: "decimal(after('a=12x=3', '=')) + before('b=c', '=')" },
      ],
      '010203',
    );
    expect(values).toEqual({ total: 5, number: '12b' });
  });

  test.each([
    [{ Fields: [{ let: 'x' }] }, 'needs a "value" or an "at"'],
    [{ Fields: [crc({ algorithm: 'md5', from: 0, to: 1, seed: 1 })] }, 'only a CRC'],
    [{ Fields: [u8('x')], checks: [{ kind: 'copy', message: 'm', from: 0, to: 1 }] }, 'needs "at"'],
  ])('%j is refused', (Data, cause) => {
    expect(() =>
      compileTemplate({ name: 't.json', text: JSON.stringify(definitionOf([], { Data })) }),
    ).toThrow(cause);
  });
});
