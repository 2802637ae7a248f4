import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { prepareConversion, type Conversion } from '../../../source/engine/convert/convert.js';
import { CONVERT_FORMATS, type ConvertFormat } from '../../../source/engine/convert/formats.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { hex, seededBytes } from '../../support/scratch.js';
import { END, ihex, lines, srec } from './records.js';

const TEXT_FORMATS = CONVERT_FORMATS.filter((format) => format !== 'bin');

async function convert(
  input: Uint8Array | string,
  from: ConvertFormat,
  to: ConvertFormat,
  more: Partial<Conversion> = {},
) {
  const chunks: Buffer[] = [];
  const conversion = { from, to, warn: (message: string) => expect.unreachable(message), ...more };
  const write = await prepareConversion('in', Rope.of(Buffer.from(input)), conversion, new Job());
  await write((chunk) => void chunks.push(Buffer.from(chunk)));
  return Buffer.concat(chunks);
}

test('any bytes at any address come back from any two formats in a row', async () => {
  const format = fc.constantFrom(...TEXT_FORMATS);
  const base = fc.constantFrom(0n, 3n, 0xfff9n, 0xff_fff0n, 0xffff_0000n);
  const bytes = fc
    .array(fc.tuple(fc.nat(70), fc.boolean()), { maxLength: 5 })
    .map((runs) =>
      Buffer.concat(
        runs.map(([length, same], seed) => (same ? Buffer.alloc(length, 0x7c) : seededBytes(length, seed))),
      ),
    );
  const property = fc.asyncProperty(bytes, base, format, format, async (data, address, first, second) => {
    const text = await convert(await convert(data, 'bin', first, { base: address }), first, second);
    expect(await convert(text, second, 'bin')).toEqual(data);
  });
  await fc.assert(property, { numRuns: 200 });
});

test.each(TEXT_FORMATS)('%s reads the same however it was saved, across chunks', async (format) => {
  const data = seededBytes(300_001);
  const text = String(await convert(data, 'bin', format, { recordLength: 27 }));
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
  const variants = [
    `${windows}\x1a`,
    Buffer.from(windows, 'utf16le'),
    Buffer.from(windows, 'utf16le').swap16(),
    text.replaceAll('\n', '\r').trimEnd(),
    `\n${text.replaceAll('\n', ' \n\n')}`,
  ];
  for (const variant of variants) expect((await convert(variant, format, 'bin')).equals(data)).toBe(true);
});

const SPARSE = lines(ihex('0014', '00', 'CC'), ihex('0010', '00', 'AABB'), ihex('0011', '00', 'BB'), END);

test('records come in any order; a binary starts at the lowest address, and gaps are filled', async () => {
  expect(await convert(SPARSE, 'ihex', 'bin')).toEqual(hex('aabb ffff cc'));
  expect(await convert(SPARSE, 'ihex', 'bin', { fill: 0, base: 0xfn })).toEqual(hex('00 aabb 0000 cc'));
  await expect(convert(SPARSE, 'ihex', 'bin', { base: 0x11n })).rejects.toThrow('below the base');
});

test('gaps and the start address pass between the record formats, and move with a base', async () => {
  const input = SPARSE.replace(END, `${ihex('0000', '03', '00010001')}\n${END}`);
  const output = await convert(input, 'ihex', 'srec', { base: 0x1_0000n });
  expect(String(output)).toBe(
    lines(srec(0, '0000'), srec(2, '010000AABB'), srec(2, '010004CC'), srec(5, '0002'), srec(8, '010001')),
  );
  expect(String(await convert(output, 'srec', 'ihex'))).toBe(
    lines(
      ihex('0000', '04', '0001'),
      ihex('0000', '00', 'AABB'),
      ihex('0004', '00', 'CC'),
      ihex('0000', '05', '00010001'),
      END,
    ),
  );
});

test('a record wraps round within its segment', async () => {
  const warn = vi.fn();
  const input = lines(ihex('0000', '02', '1000'), ihex('FFFF', '00', 'AABB'), END);
  const bytes = await convert(input, 'ihex', 'bin', { warn });
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('in:2: the record wraps round'));
  expect([bytes.length, bytes[0], bytes.at(-1)]).toEqual([0x1_0000, 0xbb, 0xaa]);
});

test('an absurd gap is refused with its size, unless the output can have gaps', async () => {
  const input = lines(srec(3, '08000000AA'), srec(3, 'C8000001BB'), srec(7, '00000000'));
  await expect(convert(input, 'srec', 'bin')).rejects.toThrow('a gap of 3 GiB (3,221,225,472 bytes)');
  expect((await convert(input, 'srec', 'ihex')).length).toBeLessThan(100);
  await expect(convert(SPARSE, 'ihex', 'bin', { maxGap: 1n })).rejects.toThrow('2 bytes');
});

test.each(['ihex', 'srec'] as const)('%s cannot hold addresses past 32 bits', async (format) => {
  await expect(convert(hex('0102'), 'bin', format, { base: 0xffff_ffffn })).rejects.toThrow(
    'end at 0xffffffff',
  );
});

test.each<[ConvertFormat, string, string]>([
  ['ihex', lines('', ':01000000AA56', END), 'in:2: bad checksum: it is 56, and should be 55'],
  ['ihex', ':02000000AA', 'in:1: the record has 10 hex digits, but its length byte calls for 14'],
  ['ihex', ':01000000AG55', 'in:1: "G" in column 11 is not a hex digit'],
  ['ihex', ihex('0000', '06'), 'in:1: unknown record type 06'],
  ['ihex', ihex('0000', '04', '01'), 'in:1: a record of type 04 holds 2 bytes, not 1'],
  ['ihex', 'hello', 'in:1: an Intel HEX record starts with ":"'],
  ['ihex', '\n', 'it holds no Intel HEX data'],
  ['ihex', ':'.repeat(200_000), 'in:1: longer than'],
  [
    'ihex',
    lines(ihex('0000', '00', '01'), '', ihex('0001', '00', '02'), ihex('0001', '00', '03'), END),
    'in:4: overlaps line 3, with another byte for 0x00000001',
  ],
  ['srec', 'S1040000AA50', 'in:1: bad checksum: it is 50, and should be 51'],
  ['srec', srec(4, '0000'), 'in:1: unknown record type S4'],
  ['srec', srec(3, '00'), 'in:1: an S3 record is too short'],
  ['srec', lines(srec(1, '0000AA'), srec(5, '0002')), 'in:2: the count is 2, but it follows 1 data record'],
  ['xxd', '00000000: 414 43  ABC', 'in:1: "414" is not whole bytes in hex'],
  ['hexdump', lines('00000000  41  |A|', '*'), 'in:2: no offset follows'],
  ['hexdump', lines('00000000  41  |A|', '00000011'), 'in:2: the dump ends at 0x00000011'],
  ['base64', 'QUJD\nQU*D', 'in:2: "*" is not base64'],
  ['base64', 'QUJD\nQ=JD', 'in:2: "=" is out of place'],
  ['base64', 'QUJD\nQ\n', 'in:2: the base64 is cut short'],
])('bad %s, case %#: the line and the cause', async (format, text, message) => {
  await expect(convert(text, format, 'bin')).rejects.toThrow(message);
});

test.each<[ConvertFormat, string, string]>([
  ['ihex', ihex('0000', '00', '4142'), 'there is no end record'],
  [
    'ihex',
    lines(ihex('0000', '00', '41'), END, ihex('0001', '00', '42'), END),
    'in:3: records follow the end record',
  ],
  [
    'ihex',
    lines(ihex('0000', '04', '0001'), ihex('0000', '02', '0100'), ihex('0000', '00', '4142'), END),
    'in:3: addresses of types 02 and 04',
  ],
  [
    'ihex',
    lines(ihex('0000', '05', '00000001'), ihex('0000', '05', '00000002'), ihex('0000', '00', '4142'), END),
    'in:2: this start address differs',
  ],
  ['xxd', lines('00000000: 41  A', '00000002: 42  B'), 'the offsets skip 1 byte'],
])('doubtful %s, case %#: converted, with a warning', async (format, text, message) => {
  const warnings: string[] = [];
  const bytes = await convert(text, format, 'bin', { warn: (warning) => warnings.push(warning) });
  expect([bytes[0], bytes.at(-1)]).toEqual([0x41, 0x42]);
  expect(warnings).toEqual([expect.stringContaining(message)]);
});

test('an address in the end record is the start address, unless a record gave one', async () => {
  const data = ihex('0000', '00', '41');
  expect(String(await convert(lines(data, ':00FF0F01F1'), 'ihex', 'srec'))).toContain(srec(9, 'FF0F'));
  const both = lines(data, ihex('0000', '05', '00000007'), ':00FF0F01F1');
  expect(String(await convert(both, 'ihex', 'srec'))).toContain(srec(9, '0007'));
});

test('going from segments to linear addresses as objcopy does is no cause for a warning', async () => {
  const addresses = [ihex('0000', '02', 'F000'), ihex('0000', '02', '0000'), ihex('0000', '04', '0010')];
  expect(await convert(lines(...addresses, ihex('0000', '00', '41'), END), 'ihex', 'bin')).toEqual(hex('41'));
});

test.each([
  ['ELF', '\x7fELF\x02\x01'],
  ['PE', `MZ${'\0'.repeat(126)}PE\0\0`],
  ['Intel HEX', lines(END)],
])('an %s file that is taken as raw bytes gets a warning', async (kind, text) => {
  const warn = vi.fn();
  expect(String(await convert(await convert(text, 'bin', 'srec', { warn }), 'srec', 'bin'))).toBe(text);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(`this ${kind} file was taken as raw`));
});

test('base64 may be joined from padded parts, and may lack its last padding', async () => {
  expect(String(await convert('QQ==\nQkM=RA', 'base64', 'bin'))).toBe('ABCD');
});
