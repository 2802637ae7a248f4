import { expect, test } from 'vitest';
import { seededBytes } from '../../support/scratch.js';
import { readText } from './read-text.js';
import { lines } from './records.js';

const TEXT = Buffer.from('Hello, world!\0\x01\xffabcd', 'latin1').toString('hex');
const ROW = '48 65 6c 6c 6f 2c 20 77 6f 72 6c 64 21 00 01 ff';
const HALVES = (mark: string) => ROW.replace('77 ', `77${mark}`);
const PAIRS = '4865 6c6c 6f2c 2077 6f72 6c64 2100 01ff';
const QUADS = '48656c6c 6f2c2077 6f726c64 210001ff';
const [SHOWN, LAST] = ['Hello, world!...', '61 62 63 64'];

test.each(
  Object.entries({
    lldb: [
      '(lldb) memory read $sp',
      `0x7ffeefbff5c0: ${ROW}  ${SHOWN}`,
      `0x7ffeefbff5d0: ${LAST.padEnd(47)}  abcd`,
    ],
    readelf: [
      "Hex dump of section '.rodata':",
      `  0x00002000 ${QUADS} ${SHOWN}`,
      `  0x00002010 ${'61626364'.padEnd(35)} abcd`,
    ],
    'tcpdump -X': [
      '12:00:00.000000 IP a > b: UDP, length 4',
      `\t0x0000:  ${PAIRS}  ${SHOWN}`,
      `\t0x0010:  ${'6162 6364'.padEnd(39)}  abcd`,
    ],
    'tcpdump -xx': [`\t0x0000:  ${PAIRS}`, '\t0x0010:  6162 6364'],
    Wireshark: [`0000   ${ROW}   ${SHOWN}`, `0010   ${LAST.padEnd(47)}   abcd`],
    "Wireshark's Follow Stream": [
      `00000000  ${HALVES('  ')}   Hello, w orld!...`,
      `00000010  ${LAST.padEnd(48)}   abcd`,
    ],
    text2pcap: [`000000 ${ROW}`, `000010 ${LAST}`],
    WinDbg: [
      '0:000> db rsp',
      `00007ff6\`12340000  ${HALVES('-')}  ${SHOWN}`,
      `00007ff6\`12340010  ${LAST.padEnd(47)}  abcd`,
    ],
    'U-Boot md.b': ['=> md.b 80000000 14', `80000000: ${ROW}    ${SHOWN}`, `80000010: ${LAST}    abcd`, '=>'],
    'U-Boot md.l': [
      `80000000: 6c6c6548 77202c6f 646c726f ff010021    ${SHOWN}`,
      '80000010: 64636261    abcd',
    ],
    'PowerShell 5': [
      '           Path: C:\\a.bin',
      '           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F',
      `00000000   ${ROW.toUpperCase()}  Hello, world!..\xff`,
      `00000010   ${LAST.padEnd(47)}  abcd            `,
    ],
    'PowerShell 7': [
      '   Label: C:\\a.bin',
      '          Offset Bytes                                           Ascii',
      '                 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F',
      '          ------ ----------------------------------------------- -----',
      `0000000000000000 ${ROW.toUpperCase()} Hello, world! \ufffd\xff`,
      `0000000000000010 ${LAST.padEnd(47)} abcd`,
    ],
    certutil: [`0000\t${HALVES('  ')}   ${SHOWN}`, `0010\t${LAST.padEnd(48)}   abcd`],
    openssl: [`0000 - ${HALVES('-')}   ${SHOWN}`, `0010 - ${LAST.padEnd(47)}   abcd`],
    radare2: [
      '[0x00000000]> px 20',
      '- offset -   0 1  2 3  4 5  6 7  8 9  A B  C D  E F  0123456789ABCDEF',
      `0x00000000  ${PAIRS}  ${SHOWN}`,
      `0x00000010  ${'6162 6364'.padEnd(39)}  abcd`,
    ],
    HxD: [
      'Offset(d) 00 01 02 03 04 05 06 07 08 09 10 11 12 13 14 15',
      `00000000  ${ROW}  ${SHOWN}`,
      `00000016  ${LAST.padEnd(47)}  abcd`,
    ],
    lspci: [`00: ${ROW}`, `10: ${LAST}`],
    'xxd in colour': [
      `00000000: \x1b[1;32m${PAIRS}\x1b[0m  \x1b[1;31m${SHOWN}\x1b[0m`,
      '00000010: 6162 6364',
    ],
    'a block of hex and text': [`${ROW}  ${SHOWN}`, `${LAST.padEnd(47)}  abcd`],
  }),
)('the dump of %s is read', async (_tool, rows) => {
  for (const from of [undefined, 'xxd', 'hexdump'] as const) {
    expect(await readText(lines(...rows), { from })).toBe(TEXT);
  }
});

test.each([
  ['00000010: 7465 7374', '74657374'],
  ['0x401000: 0x55 0x48', '5548'],
  ['(gdb) x/3xb main\n0x401126 <main>:\t0x55\t0x48\n0x401128 <a::b<int>(int)+2>:\t0x89', '554889'],
  ['00000000: 41 42 43 44  45 46 47 48  ABCDEFGH', '4142434445464748'],
  ['00000000: 6162  ab', '6162'],
  ['00000000: 44434241   ABCD', '41424344'],
  ['00000000: 4241 4443  ABCD', '41424344'],
  ['00000000: 01000001 01000010  AB', '4142'],
  ['0000000 4241 4443', '41424344'],
  ['0000  00 01 02 03 04 05 06 07  08 09', '00010203040506070809'],
  [`6c64 2100 01ff  ${SHOWN}\n00000010: 6162 63`, '6c64210001ff616263'],
  [`00000000: ${PAIRS}  ${SHOWN}\n00000010: ${PAIRS}  12`, TEXT.slice(0, 32).repeat(2)],
  [`21 00 01 ff  >${SHOWN}<\n000010 61 62`, '210001ff6162'],
  [`2100 01ff  ${SHOWN}`, '210001ff'],
  ['0xaa 0x1', 'aa01'],
  ['DE-AD-BE-EF', 'deadbeef'],
  ['deadbeef cafe', 'deadbeefcafe'],
  ['00000000 0000', '000000000000'],
  ['dead:beef:cafe', 'deadbeefcafe'],
  ['de: ad: be', 'deadbe'],
  ['    00:c3:\n    a1:02', '00c3a102'],
  ['41 42 43 44  45 46', '414243444546'],
  ['[0x41, 0x42]', '4142'],
  ['[\n  72,\n  101\n]', '4865'],
  ['data = bytes([0x41, 10])  # [two]', '410a'],
  ['let a: [u8; 2] = [0x41, 0b01000010];', '4142'],
  ['#include <stdint.h>\n/* 1, 2 */\nconst uint8_t a[0x02] =\n{ 0x41, 0x42 };', '4142'],
  ['new byte[] { (byte) 0xff, -2 }', 'fffe'],
  ["b'A\\x42C \\n\\\\\\''", '414243200a5c27'],
  ['buf =  b""\nbuf += b"\\xfc\\x48"', 'fc48'],
  ['unsigned char buf[] =\n"\\xfc\\x48" // one\n"\\x83";', 'fc4883'],
])('%j is read', async (text, expected) => {
  expect(await readText(text)).toBe(expected);
  expect(await readText(text, { from: 'xxd' })).toBe(expected);
});

test.each([
  ['0x401000:\t0xe5894855\t0x00000001', 'nothing tells the byte order'],
  ['00000000: 01020304  ....', 'nothing tells the byte order'],
  ['00401000  6548 6c6c', 'nothing tells the byte order'],
  ['0x401000 <main>:\t85\t72', 'cannot'],
  ['0x401000:\t0125\t0110', 'cannot'],
  ['   0:\tb580      \tpush\t{r7, lr}', '"push" is not whole bytes'],
  ['00000010 41 42', 'an offset or data'],
  ['0x401000 0x55 0x48', 'an offset or data'],
  ['401000 55 48 89 e5', 'an offset or data'],
  ['0000000  \\0  \\0  \\0  \\0\n*\n0000064', 'how many blanks'],
  ['0000000 00000100                             >...<\n0000003', 'byte order'],
  ['0000000   9   2   3   1\n0000004   2\n0000005', 'in which radix'],
  ['0000000   32\n0000001', 'line 1'],
  ['61 62  ab', 'hex or text'],
  ['44434241  ABCD', 'may be little-endian'],
  [' 6548 6c6c 2c6f 7720 726f 646c 0021 ff01', 'od -An'],
  ['0000000 110 145\n0000002', 'in which radix'],
  ['0000000 6548 0041', 'may end in filling'],
  [`0000000${' 0000'.repeat(8)}\n*\n0000400`, 'hex or dec or oct'],
  ['00000000: 4142  AB\n00000010: 4344  CD', 'line 2: this row is at 0x00000010'],
  ['00000000: 4142  AB\n0000', 'line 2: the dump ends at'],
  ['6c64 2100\n00000010: 6162  ab', 'line 1: this line has no offset'],
  ['00000000  00 01 02 03 04 05 06 07  08 0x', '"0x" is not whole bytes'],
  ['00000000  00  |.|\n*\nffffffff', 'limited to 64 MiB'],
  ['Offset    00 01  ASCII\n00000000  41 42  AB\n00000004  43 44  CD', 'line 3: this row does not follow'],
  ['0000000  48  65\n          H   e\n0000002', 'in which radix'],
  ['00000000: 44434241  ABCD\n00000004: 4847', 'line 2: these words are little-endian'],
  ['0000 4142\n0002 4344', 'an offset or data'],
  ['66613537  6cbc73b5544afa57', 'hex or text'],
  ['[48, 65]', 'may be decimal or hex'],
  ['{ 010 }', '"010" is not a byte'],
  ['[256]', '"256" is not a byte'],
  ['uint16_t a[] = { 0x01, 0x02 };', 'does not tell its byte order'],
  ['a = { 0x01 };\nb = { 0x02 };', 'line 2: "b = { 0x02 };" is outside'],
  ['{ 0x01,', 'not closed'],
  ['"\\x41BC"', 'not an escape'],
  ['\\x41BC', 'more than one byte'],
])('a paste of %j is refused', (text, cause) => expect(readText(text)).rejects.toThrow(cause));

test.each([
  ['00000000: 4142 4344       1234', '41424344'],
  ['00000000: 4142       ABCD', '4142'],
  ['00000000: 41424344\n45', '4142434445'],
  ['00000000: 4142  AB\n00000002: 4443  CD', '41424443'],
  ['00000000  41 42 43  |xy|\n00000003', '414243'],
])('in the edited dump %j the hex counts', async (text, expected) => {
  expect(await readText(text, { from: 'xxd' })).toBe(expected);
});

test('what a dump does not show can be stated', async () => {
  expect(await readText('0x10:\t0x01020304', { from: 'xxd', endian: 'little' })).toBe('04030201');
  const zeros = `0000000${' 0000'.repeat(8)}\n*\n0000400`;
  expect(await readText(zeros, { from: 'hexdump', offsets: 'oct' })).toBe('00'.repeat(256));
});

test('byte order that shows only far into a dump holds for all of it', async () => {
  const row = (index: number) => `${(4 * index).toString(16).padStart(8, '0')}: `;
  const rows = Array.from({ length: 9000 }, (_, index) => `${row(index)}0201 0403  ....\n`);
  const text = `${rows.join('')}${row(9000)}4241  AB`;
  expect(await readText(text)).toBe(`${'01020304'.repeat(9000)}4142`);
});

test.each([
  ['', '', ''],
  [' ', '', '\n'],
  ['', '$& ', ''],
  ['', '\\x$&', ''],
  ['b"', '\\x$&', '"'],
  ['[', '0x$&, ', ']'],
  ['', '$&-', ''],
])('a line of any length is read: %j %j %j', async (open, each, close) => {
  const digits = seededBytes(150_001).toString('hex');
  expect((await readText(open + digits.replace(/../g, each || '$&') + close)) === digits).toBe(true);
});
