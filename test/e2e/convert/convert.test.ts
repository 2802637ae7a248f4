import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { END, ihex, lines, srec } from '../../engine/convert/records.js';
import { batch, hexink } from '../../support/program.js';
import { hex, scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

const DATA = Buffer.concat([seededBytes(70_001), Buffer.alloc(200), Buffer.from('| cafe  00 |')]);

function convert(args: string[], options: Parameters<typeof hexink>[1] = {}) {
  const { status, stderr, bytes } = hexink(['convert', ...args], options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return bytes;
}

for (const [format, name] of [
  ['ihex', 'x.hex'],
  ['srec', 'x.srec'],
] as const) {
  for (const base of ['0xfff9', '0x800fff1']) {
    testNeeding('objcopy')(`${format} at ${base}, from objcopy and to it`, () => {
      const cwd = scratchFolder();
      const objcopy = (...args: string[]) => execFileSync('objcopy', args, { cwd });
      const read = (file: string) => readFileSync(join(cwd, file));
      writeFileSync(join(cwd, 'x.bin'), DATA);
      objcopy('-I', 'binary', '-O', format, '--change-addresses', base, 'x.bin', name);
      expect(convert([name, '-'], { cwd }).equals(DATA)).toBe(true);

      convert(['x.bin', 'ours', '--to', format, '--base', base, '--start', base], { cwd });
      objcopy('-I', format, '-O', 'verilog', name, 'expected');
      objcopy('-I', format, '-O', 'verilog', 'ours', 'actual');
      const digits = (file: string) => String(read(file)).replace(/(?<!^)@\w+|\s/g, '');
      expect(digits('actual')).toBe(digits('expected'));

      const before = String(read(name)).split('\n');
      expect(batch(name, [`goto ${base}+100`, 'write text:!', 'save'], [], { cwd }).status).toBe(0);
      expect(
        String(read(name))
          .split('\n')
          .filter((line, index) => line !== before[index]),
      ).toHaveLength(1);
      objcopy('-I', format, '-O', 'binary', name, 'edited');
      expect(read('edited').equals(Buffer.from(DATA).fill('!', 100, 101))).toBe(true);
    });
  }
}

for (const [format, ...flags] of [['xxd'], ['hexdump', '-C'], ['base64']] as const) {
  testNeeding(format)(`${format} is written as the tool writes it, and read back`, () => {
    for (const input of [DATA, DATA.subarray(0, 17), DATA.subarray(0, 0)]) {
      const text = execFileSync(format, flags, { input });
      expect(convert(['-', '-', '--to', format], { input }).equals(text)).toBe(true);
      expect(convert(['-', '-', '--from', format], { input: text }).equals(input)).toBe(true);
    }
  });
}

testNeeding('xxd')('the other layouts of xxd are read too', () => {
  for (const flags of ['-a', '-p', '-u -g1 -c7', '-g4 -o 4096']) {
    const input = execFileSync('xxd', flags.split(' '), { input: DATA });
    expect(convert(['-', '-', '--from', 'xxd'], { input }).equals(DATA), flags).toBe(true);
  }
});

const SPARSE = lines(ihex('0000', '04', '0800'), ihex('0000', '00', '0102'), ihex('0004', '00', '0506'), END);

test('--fill and --range', () => {
  const path = scratchFile(SPARSE, 'a.HEX');
  expect(convert([path, '-', '--fill', '00', '--range', '0x8000001:4'])).toEqual(hex('02000005'));
});

test('a failure is one line, and leaves the output as it was', () => {
  const cwd = scratchFolder();
  scratchFile(SPARSE.replace('0506', '0507'), 'bad.hex', cwd);
  scratchFile('old', 'old.bin', cwd);
  for (const output of ['old.bin', 'new.bin']) {
    const { status, stderr } = hexink(['convert', 'bad.hex', output], { cwd });
    expect([status, stderr]).toEqual([2, 'hexink: bad.hex:3: bad checksum: it is EF, and should be EE\n']);
  }
  expect(hexink(['convert', 'old.bin', 'new.txt'], { cwd }).stderr).toContain(
    'cannot tell the format of new.txt',
  );
  expect(readdirSync(cwd).sort()).toEqual(['bad.hex', 'old.bin']);
  expect(readFileSync(join(cwd, 'old.bin'), 'utf8')).toBe('old');
});

test('the editor works at real addresses, and writing into a gap adds a record', () => {
  const path = scratchFile(SPARSE, 'a.hex');
  const commands = [
    'goto 0x8000004',
    'expect 0506',
    'goto 0x8000002',
    'write 03',
    'goto end',
    'insert 07',
    'save',
  ];
  expect(batch(path, [...commands, 'undo', 'select-all', 'op not', 'save'])).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(readFileSync(path, 'utf8')).toBe(
    lines(
      ihex('0000', '04', '0800'),
      ihex('0000', '00', 'FEFD'),
      ihex('0002', '00', 'FC'),
      ihex('0004', '00', 'FAF9'),
      END,
    ),
  );
  expect(batch(path, ['insert 00']).stderr).toContain('would move the records at 0x08000004');
});

test('a save keeps the way in which the file was written', () => {
  const file = (byte: string) =>
    [
      '; v1',
      srec(0, '00004142'),
      srec(3, '000000100102'),
      srec(3, `00000012${byte}`),
      srec(3, '000000130405'),
      srec(5, '0003'),
      srec(7, '00000010'),
      '',
    ]
      .join('\r\n')
      .replace(/[A-F]/g, (digit) => digit.toLowerCase());
  const path = scratchFile(file('03'), 'a.s37');
  expect(batch(path, ['goto 0x12', 'write ab', 'save']).status).toBe(0);
  expect(readFileSync(path, 'utf8')).toBe(file('ab'));
});

test('-o and save PATH keep the format, unless the extension names another', () => {
  const cwd = scratchFolder();
  scratchFile(SPARSE, 'a.hex', cwd);
  expect(batch('a.hex', [], ['-o', '-'], { cwd }).stdout).toBe(SPARSE);
  expect(batch('a.hex', ['save b.hex', 'save c.s37'], ['-o', 'd.bin'], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, 'b.hex'), 'utf8')).toBe(SPARSE);
  expect(readFileSync(join(cwd, 'c.s37'), 'utf8')).toContain(srec(3, '080000040506'));
  expect(readFileSync(join(cwd, 'd.bin'))).toEqual(hex('0102ffff0506'));
});

test('a .hex file that holds no records opens as it is, and a damaged one says how to', () => {
  expect(batch(scratchFile('de ad', 'a.hex'), ['expect text:de']).status).toBe(0);
  const damaged = scratchFile(SPARSE.replace('0506', '0507'), 'a.hex');
  expect(batch(damaged, []).stderr).toMatch(/a\.hex:3: bad checksum.*--format bin/);
  expect(batch(damaged, ['expect text::02'], ['--format', 'bin']).status).toBe(0);
});

test.each([
  'dump -w 7 --group 3',
  'dump',
  'dump --color always --offsets dec',
  'dump --group 4 --base 0x8000000',
  'dump --codepage cp437',
  'dump -a notes.ann',
  '--batch -e print',
])('what `hexink %s` prints is read back', (flags) => {
  const cwd = scratchFolder();
  const data = Buffer.concat([Buffer.from('Hello, [41] world'), seededBytes(900), Buffer.alloc(99)]);
  scratchFile(data, 'data.bin', cwd);
  scratchFile('0000 8\nHeader\n[0000-0003] signature\n(0004-0005) version\n', 'notes.ann', cwd);
  const input = hexink([...flags.split(' '), 'data.bin'], { cwd }).bytes;
  expect(convert(['-', '-', '--from', 'hexdump'], { input })).toEqual(data);
});

testNeeding('srec_cat')('the start address in an end record is the one that srec_cat finds', () => {
  const path = scratchFile(lines(ihex('0000', '00', '41'), ':00FF0F01F1'), 'old.hex');
  const lastLine = (text: Buffer) => String(text).trim().split('\n').at(-1);
  expect(lastLine(convert([path, '-', '--to', 'srec']))).toBe(
    lastLine(execFileSync('srec_cat', [path, '-intel'])),
  );
});
