import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as grammar from '../../../../source/commands/core/grammar/number.js';
import type { ValueStyle } from '../../../../source/engine/base/values/codec.js';
import { typeNamed } from '../../../../source/engine/base/values/type-names.js';
import { VALUE_TYPES } from '../../../../source/engine/base/values/value-types.js';
import { hex, testNeeding } from '../../../support/scratch.js';

const PLAIN: ValueStyle = {
  littleEndian: true,
  hex: false,
  case: 'upper',
  dateOrder: 'ymd',
  dateSeparator: '-',
};

const HALF = typeNamed('f16').type.format;

const read = (name: string, bytes: string, style: Partial<ValueStyle> = {}) =>
  typeNamed(name).type.decode(hex(bytes), { ...PLAIN, ...style })?.text;

const write = (name: string, text: string, style: Partial<ValueStyle> = {}, old = '') =>
  Buffer.from(
    typeNamed(name).type.encode({ text, style: { ...PLAIN, ...style }, grammar, old: hex(old) }),
  ).toString('hex');

test.each<[string, string, string, Partial<ValueStyle>?]>([
  ['bits', 'a5', '10100101'],
  ['i8', 'ff', '-1'],
  ['i8', 'ff', '0xFF', { hex: true }],
  ['u16', '0a00', '0x000a', { hex: true, case: 'lower' }],
  ['u24', '010203', '197121'],
  ['i24', '800000', '-8388608', { littleEndian: false }],
  ['u64', 'ffffffffffffffff', '18446744073709551615'],
  ['f16', '003c', '1'],
  ['f16', 'ff7b', '65504'],
  ['f16', '0100', '6e-8'],
  ['f16', '00fc', '-inf'],
  ['f32', 'cdcccc3d', '0.1'],
  ['f32', '00000080', '-0'],
  ['f64', '400921fb54442d18', '3.141592653589793', { littleEndian: false }],
  ['uleb128', 'e58e26', '624485'],
  ['sleb128', 'c0bb78', '-123456'],
  ['sleb128', 'c000', '64'],
  ['ascii', '41', '"A" (U+0041)'],
  ['ascii', '1b', 'U+001B'],
  ['utf8', 'e282ac', '"€" (U+20AC)'],
  ['utf16', 'd83dde00', '"😀" (U+1F600)', { littleEndian: false }],
  ['time32', 'ffffff7f', '2038-01-19T03:14:07Z'],
  ['time32', 'ffffffff', '1969-12-31T23:59:59Z'],
  ['time32', '00ca9a3b', '09.09.2001 01:46:40', { dateOrder: 'dmy', dateSeparator: '.' }],
  ['time32', 'ffffff7f', '01/19/2038 03:14:07', { dateOrder: 'mdy', dateSeparator: '/' }],
  ['time64', '0000000001000000', '2106-02-07T06:28:16Z'],
  ['java-time', 'ffffffffffffffff', '1969-12-31T23:59:59.999Z'],
  ['filetime', '01803ed5deb19d01', '1970-01-01T00:00:00.0000001Z'],
  ['ole-time', '0000000000000440', '1900-01-01T12:00:00Z'],
  ['ole-time', '000000000000f4bf', '1899-12-29T06:00:00Z'],
  ['dos-time', 'c5633f58', '2024-01-31T12:30:10Z'],
  ['dttm', '1efbc167', '2024-01-31T12:30:00Z'],
  ['systemtime', 'e807010003001f000c001e000a00f401', '2024-01-31T12:30:10.500Z'],
  ['guid', '28732ac11ff8d211ba4b00a0c93ec93b', 'C12A7328-F81F-11D2-BA4B-00A0C93EC93B'],
  [
    'guid',
    'c12a7328f81f11d2ba4b00a0c93ec93b',
    'C12A7328-F81F-11D2-BA4B-00A0C93EC93B',
    { littleEndian: false },
  ],
  ['guid-time', 'c232ab00941411ec0000000000000000', '2022-02-22T19:22:22Z', { littleEndian: false }],
])('%s %s is %s', (name, bytes, text, style) => {
  expect(read(name, bytes, style)).toBe(text);
  expect(write(name, text, style)).toBe(bytes);
});

test.each([
  ['time64', 'ffffffffffffff7f', 'not a date'],
  ['ole-time', '000000000000f87f', 'not a date'],
  ['ole-time', 'ffffffffffffef7f', 'not a date'],
  ['dos-time', '00005e58', 'not a date'],
  ['systemtime', 'ff'.repeat(16), 'not a date'],
  ['guid-time', '00'.repeat(16), 'not a date'],
  ['uleb128', 'ff'.repeat(10), 'over 64 bits'],
  ['uleb128', `${'ff'.repeat(9)}02`, 'over 64 bits'],
  ['utf8', 'c080', 'not a character'],
  ['uleb128', '8080', undefined],
  ['utf8', 'e282', undefined],
  ['u32', '010203', undefined],
])('%s %s is no value', (name, bytes, text) => expect(read(name, bytes)).toBe(text));

test.each([
  ['u8', '256', 'does not fit u8 (0 to 255)'],
  ['i8', '0xff', 'does not fit i8'],
  ['uleb128', '-1', 'does not fit'],
  ['f16', '65520', 'does not fit f16'],
  ['bits', '102', 'binary digits'],
  ['ascii', 'é', 'ASCII has no "é" (U+00E9)'],
  ['utf8', 'ab', 'not one character'],
  ['utf8', '"B" (U+0041)', 'not one character'],
  ['utf16', 'U+D800', 'not one character'],
  ['guid', '1234', 'not a GUID'],
  ['time32', '2038-01-19 03:14:08', 'after 2038-01-19T03:14:07Z'],
  ['filetime', '1600-12-31', 'before 1601-01-01'],
  ['time64', '2023-02-29', 'not a date'],
  ['time64', '24-01-31', 'not a date'],
  ['time64', '2024-01-31 24:01', 'not a date'],
  ['dos-time', '2024-01-31 12:00:01', 'steps of 2 s'],
])('%s refuses %s', (name, text, message) => expect(() => write(name, text)).toThrow(message));

test('a date may name a zone, and may put the year first in any style', () => {
  expect(write('time32', '1970-01-01T01:30+01:30', { dateOrder: 'dmy' })).toBe('00000000');
  expect(write('time32', '1969-12-31 23:00:01 -0100')).toBe('01000000');
});

test('a shorter LEB128 keeps the length of the old one', () => {
  expect(write('uleb128', '1', {}, 'e58e26')).toBe('818000');
  expect(write('sleb128', '-1', {}, '8001')).toBe('ff7f');
});

test('setting the time of a GUID keeps the rest of it', () => {
  expect(write('guid-time', '1582-10-15', {}, 'ff'.repeat(16))).toBe(`0000000000000010${'ff'.repeat(8)}`);
});

test('whatever is shown reads back as the same value', () => {
  const styles = fc.record({
    littleEndian: fc.boolean(),
    hex: fc.boolean(),
    case: fc.constantFrom('upper', 'lower'),
    dateOrder: fc.constantFrom('ymd', 'dmy', 'mdy'),
    dateSeparator: fc.constantFrom('-', '.', '/', ' '),
  });
  const someBytes = fc.array(fc.oneof(fc.nat(255), fc.nat(12), fc.constant(0)), {
    minLength: 16,
    maxLength: 16,
  });
  fc.assert(
    fc.property(someBytes, styles, (values, style) => {
      const old = Uint8Array.from(values);
      for (const codec of VALUE_TYPES) {
        const reading = codec.decode(old, style)!;
        if (reading.value === null) continue;
        expect(codec.decode(codec.encode({ text: reading.text, style, grammar, old }), style)).toEqual(
          reading,
        );
      }
    }),
    { numRuns: 400 },
  );
});

testNeeding('python3')('float16 rounds as Python does', () => {
  const finite = Array.from({ length: 0x7bff }, (_, bits) => HALF.fromBits(BigInt(bits)));
  const values = finite.flatMap((value, bits) => [
    -value,
    (value + (finite[bits + 1] ?? 0)) / 2,
    value * 1.0003,
  ]);
  const script = 'import sys,struct\nfor v in sys.stdin: print(struct.pack(">e", float(v)).hex())';
  const input = values.map((value) => (Object.is(value, -0) ? '-0.0' : value)).join('\n');
  const expected = spawnSync('python3', ['-c', script], { input }).stdout.toString().trim();
  expect(values.map((value) => HALF.toBits(value).toString(16).padStart(4, '0')).join('\n')).toBe(expected);
});
