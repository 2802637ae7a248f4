import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ADDRESS_CODECS } from '../../../../source/engine/base/values/addresses.js';
import { PLAIN_STYLE } from '../../../../source/engine/base/values/codec.js';
import { hex } from '../../../support/scratch.js';

const codecNamed = (wanted: string) => ADDRESS_CODECS.find(({ name }) => name === wanted)!;
const grammar = { parseInteger: BigInt, parseDecimal: Number };
const encode = (name: string, text: string) =>
  Buffer.from(codecNamed(name).encode({ text, style: PLAIN_STYLE, grammar }));

test.each([
  ['mac', '02005e10ff01', '02:00:5e:10:ff:01'],
  ['ipv4', 'c00002ff', '192.0.2.255'],
  ['ipv6', '00000000 00000000 00000000 00000000', '::'],
  ['ipv6', '20010db8 00000001 00010001 00010001', '2001:db8:0:1:1:1:1:1'],
  ['ipv6', '20010db8 00000000 00010000 00000001', '2001:db8::1:0:0:1'],
  ['ipv6', '20010000 00000001 00000000 00000000', '2001:0:0:1::'],
  ['ipv6', '00000000 00000000 0000ffff c0000201', '::ffff:192.0.2.1'],
])('%s %s is written %s', (name, digits, text) => {
  expect(codecNamed(name).decode(hex(digits), PLAIN_STYLE)?.value).toBe(text);
  expect(encode(name, text)).toEqual(hex(digits));
});

test.each(ADDRESS_CODECS)('$name reads back what it writes', (codec) => {
  const byte = fc.oneof({ arbitrary: fc.constant(0), weight: 3 }, fc.nat(255));
  fc.assert(
    fc.property(fc.array(byte, { minLength: codec.size, maxLength: codec.size }), (bytes) => {
      expect([...encode(codec.name, codec.decode(Buffer.from(bytes), PLAIN_STYLE)!.text)]).toEqual(bytes);
    }),
  );
});

test.each([
  ['mac', '02:00:5e:10:00'],
  ['ipv4', '1.2.3'],
  ['ipv4', '1.2.3.256'],
  ['ipv4', '1.2.3.010'],
  ['ipv6', '1::2::3'],
  ['ipv6', '1:2:3:4:5:6:7'],
  ['ipv6', '1:2:3:4::5:6:7:8'],
  ['ipv6', '1.2.3.4::'],
  ['ipv6', '12345::'],
])('%s refuses %s', (name, text) => {
  expect(() => encode(name, text)).toThrow(/ address; write it like /);
});
